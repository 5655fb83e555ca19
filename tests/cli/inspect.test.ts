import { expect, test } from "vitest";
import { runCommand, scratchFolder } from "../support/command.ts";
import { barFile } from "../support/studies.ts";

const shapes = () =>
  scratchFolder({
    "shapes/a.xml": barFile(2),
    "shapes/b.xml": barFile(2, 3),
    "shapes/c.xml": barFile(4),
    "cut.xml": barFile().slice(0, 300),
  });

test("shows the faces of each model in a folder, and the families", async () => {
  const { status, stdout, stderr } = await runCommand(shapes(), "inspect", "shapes");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("shapes/c.xml: 2 patches, 1 interface, 10 boundary faces, volume 4");
  expect(stdout).toMatch(/patch 1 u1 +\(4, 0.5, 0.5\)/);
  expect(stdout).toMatch(/family 1: 2 models\s+shapes\/a.xml\s+shapes\/c.xml\s+family 2: 1 model\s+shapes\/b.xml/);
});

test("reports a bad or missing file and goes on", async () => {
  const { status, stdout, stderr } = await runCommand(
    shapes(),
    "inspect",
    "cut.xml",
    "none.xml",
    "shapes/[ac].xml",
    "--json",
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(/error: cut.xml: .*\nerror: none.xml: .*no such file/);
  expect(JSON.parse(stdout)).toMatchObject({
    formatVersion: 1,
    models: [
      { file: "cut.xml", status: "failed" },
      { file: "none.xml", status: "failed" },
      {
        status: "ok",
        volume: expect.closeTo(2, 9),
        patches: [{ degrees: [2, 2, 2] }, { jacobian: { certified: true } }],
      },
      { status: "ok", volume: expect.closeTo(4, 9) },
    ],
    families: [["shapes/a.xml", "shapes/c.xml"]],
  });
});
