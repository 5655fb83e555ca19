import { expect, test } from "vitest";
import { writeStep } from "../../core/formats/solids/step-writer.ts";
import { runCommand, scratchFolder } from "../support/command.ts";
import { block, boxSoup, stlText } from "../support/meshes.ts";

const plate = block("plate", [0, 0, 0], [4, 4, 1]);
plate.faces[0].colour = "#00ff00";
const step = writeStep([plate, block("chip", [1, 1, 1], [2, 3, 2])], "in");

test("inspect lists the unit, bodies, contacts and faces of a STEP file", async () => {
  const { status, stdout, stderr } = await runCommand(scratchFolder({ "a.step": step }), "inspect", "a.step");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout.split("\n").map((line) => line.trim().replace(/ +/g, " "))).toEqual(
    expect.arrayContaining([
      "unit in",
      "size 4 x 4 x 2, from (0, 0, 0) to (4, 4, 2)",
      '1 "chip" 2',
      "0 plate 1 chip 2",
      "1 0 #00ff00 16 (2, 2, 0) (0, 0, -1)",
    ]),
  );
});

test("the CAD library's complaints stay out of the JSON, and a bad file does not stop the rest", async () => {
  const files = { "a.step": step.replace("PLANE(", "PLANE(((("), "b.step": step, "c.stl": stlText(boxSoup()) };
  const { status, stdout } = await runCommand(scratchFolder(files), "inspect", ...Object.keys(files), "--json");
  expect(status).toBe(1);
  expect(JSON.parse(stdout).models).toMatchObject([
    { status: "failed", error: expect.stringContaining("damaged") },
    {
      status: "ok",
      unit: "in",
      metres: 0.0254,
      volume: expect.closeTo(18, 9),
      bodies: [{ name: "plate" }, { name: "chip" }],
    },
    { status: "ok", volume: expect.closeTo(1, 12), area: 6 },
  ]);
});
