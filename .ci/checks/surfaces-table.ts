// Prints the table of docs/surfaces.md. Each subfolder of the argument is a family: template.mesh, surfaces and anchors.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readSurface } from "../../core/formats/surfaces/read-surface.ts";
import { readTemplate } from "../../core/formats/templates/read-template.ts";
import type { FitRow } from "../../runner/fit-surfaces.ts";

function fitFamily(folder: string): FitRow[] {
  const out = mkdtempSync(join(tmpdir(), "isofleet-"));
  const flags = ["--template", join(folder, "template.mesh"), "--out", out, "--threads", "1", "--json"];
  const { stdout } = spawnSync(process.execPath, ["dist/cli/main.js", "fit", ...flags, folder], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  rmSync(out, { recursive: true });
  return JSON.parse(String(stdout)).models;
}

function tableRow(family: string, folder: string): string {
  const rows = fitFamily(folder);
  const fitted = rows.filter((row) => row.status === "ok");
  const worst = (key: "rmsDistance" | "maxDistance" | "volumeError"): string =>
    `${(100 * Math.max(...fitted.map((row) => row[key]))).toPrecision(2)}%`;
  const cells = [
    family,
    `${fitted.length} of ${rows.length}`,
    readTemplate(readFileSync(join(folder, "template.mesh"))).blocks.length / 8,
    Math.max(...fitted.map(({ file }) => readSurface(readFileSync(file)).triangles.length / 3)),
    ...[worst("rmsDistance"), worst("maxDistance"), worst("volumeError")],
    Math.min(...fitted.map((row) => row.minScaledJacobian)).toPrecision(2),
    Math.max(...fitted.map((row) => row.seconds)).toFixed(1),
  ];
  return `| ${cells.join(" | ")} |`;
}

const [root] = process.argv.slice(2);
for (const family of readdirSync(root).sort()) {
  if (existsSync(join(root, family, "template.mesh"))) console.log(tableRow(family, join(root, family)));
}
