import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { writeStep } from "../../../../core/formats/solids/step-writer.ts";
import { BUNDLE_FILE } from "../../../../infra/names.ts";
import { scratchFolder } from "../../../support/command.ts";
import { block } from "../../../support/meshes.ts";

test("the Lambda bundle alone has the libraries that read and part overlapping solids", () => {
  const step = writeStep([block("plate", [0, 0, 0], [4, 4, 2]), block("peg", [1, 1, 1], [2, 2, 3])]);
  const folder = scratchFolder({ ...unzipSync(readFileSync(join("dist/deploy", BUNDLE_FILE))), "a.step": step });
  const contents = `
    import { readFileSync } from "node:fs";
    import { readSolid } from "./core/formats/solids/read-solid.ts";
    import { inspectSolid } from "./core/geometry/solids/inspection.ts";
    console.log(inspectSolid((await readSolid(readFileSync("a.step"))).solid).volume);`;
  buildSync({
    stdin: { contents, resolveDir: "." },
    outfile: join(folder, "read.mjs"),
    bundle: true,
    platform: "node",
    format: "esm",
  });
  expect(Number(execFileSync(process.execPath, ["read.mjs"], { cwd: folder, env: {} }))).toBeCloseTo(33, 5);
});
