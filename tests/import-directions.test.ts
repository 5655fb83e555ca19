import { spawnSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "./support/command.ts";

const MAY_IMPORT = {
  core: [],
  "shared-cache": ["core"],
  functions: ["core", "shared-cache", "report"],
  report: ["core"],
  infra: [],
  "local-dev": ["functions"],
  cli: ["core", "shared-cache", "functions", "report", "infra", "local-dev"],
};

test("the linter holds the import directions between folders", () => {
  const folders = Object.keys(MAY_IMPORT);
  const imports: [string, string, boolean][] = [
    ...folders.flatMap((from) =>
      folders.flatMap((to): [string, string, boolean][] => {
        const allowed = from === to || MAY_IMPORT[from].includes(to);
        return [
          [from, `../${to}/a.ts`, allowed],
          [`${from}/inner`, `../../${to}/inner/a.ts`, allowed],
        ];
      }),
    ),
    ["infra", "../functions/settings.ts", true],
    ["core/inner", "../../index.ts", false],
    ["core/inner", "@aws-sdk/client-s3", false],
    ["shared-cache", "@aws-sdk/client-s3", true],
  ];
  const files = imports.map(([from, target], index) => [`${from}/f${index}.ts`, `export { a } from "${target}";\n`]);
  const cwd = scratchFolder(Object.fromEntries(files));
  copyFileSync("biome.json", join(cwd, "biome.json"));

  const biome = [
    resolve("node_modules/@biomejs/biome/bin/biome"),
    "lint",
    "--vcs-enabled=false",
    "--reporter=github",
    "--max-diagnostics=none",
  ];
  const { stdout } = spawnSync(process.execPath, biome, { cwd, encoding: "utf8" });
  const refused = new Set(
    [...stdout.matchAll(/noRestrictedImports,file=.*?f(\d+)\.ts/g)].map((match) => Number(match[1])),
  );
  expect(imports.filter(([, , allowed], index) => allowed === refused.has(index))).toEqual([]);
});
