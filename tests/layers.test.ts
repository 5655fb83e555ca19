import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "./support/command.ts";

const typeFrom = (path) => `import type { A } from "${path}";\nexport type B = A;\n`;
const LEAF = "export type A = number;\n";

test("the check of the layers finds circles and imports against them, type imports included", () => {
  const cwd = scratchFolder({
    "core/base/leaf.ts": LEAF,
    "core/base/upward.ts": typeFrom("../study/leaf.ts"),
    "core/study/leaf.ts": LEAF,
    "core/geometry/sound.ts": typeFrom("../base/leaf.ts"),
    "report/one.ts": typeFrom("./other.ts"),
    "report/other.ts": typeFrom("./one.ts"),
    "core/formats/left/leaf.ts": LEAF,
    "core/formats/left/user.ts": typeFrom("../right/leaf.ts"),
    "core/formats/right/leaf.ts": LEAF,
    "core/formats/right/user.ts": typeFrom("../left/leaf.ts"),
    "core/spaces/patches/leaf.ts": LEAF,
    "core/physics/heat/nosy.ts": typeFrom("../../spaces/patches/leaf.ts"),
  });
  const command = resolve("node_modules/dependency-cruiser/bin/dependency-cruise.mjs");
  const flags = ["--config", resolve(".dependency-cruiser.cjs"), "--output-type", "json"];
  const { stdout } = spawnSync(process.execPath, [command, ...flags, "core", "report"], { cwd, encoding: "utf8" });
  const found = JSON.parse(stdout).summary.violations.map(({ rule, from }) => `${rule.name} ${from}`);
  expect(found).toEqual(
    expect.arrayContaining([
      "against-the-layers core/base/upward.ts",
      "no-circle-of-files report/one.ts",
      "no-circle-of-folders core/formats/left",
      "physics-on-any-space core/physics/heat/nosy.ts",
    ]),
  );
  expect(found.join()).not.toContain("sound.ts");
});
