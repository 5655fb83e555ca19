import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { heatSink } from "../core/geometry/shapes/heat-sink.ts";
import type { ResultFile } from "../core/study/solving/result-files.ts";
import { AtomicFolder } from "./atomic-folder.ts";

const HEIGHTS_MM = [20, 30, 40, 50];
const STUDIES = ["study.yaml", "sweep.yaml", "optimize.yaml"];
const SCHEMA = "study.schema.json";

/** A file that the package ships. */
const shipped = (path: string): string =>
  readFileSync(join(createRequire(import.meta.url).resolve("isofleet/package.json"), "..", path), "utf8");

/** The models that the heat sink's studies read. */
export const starterModels = (): ResultFile[] =>
  HEIGHTS_MM.map((height) => ({
    name: `sink-${height}.xml`,
    content: () => writeGismo(heatSink({ fins: 4, height: height / 1000 })),
  }));

function checkFree(paths: string[]): void {
  const taken = paths.find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} is there already. Give another folder, as in: isofleet init my-study`);
}

async function writeAll(path: string, files: ResultFile[]): Promise<void> {
  const folder = new AtomicFolder(path);
  await folder.write(files).finally(() => folder.close());
}

/** Copies the heat sink example into a folder, with the schema beside it for editors. Overwrites nothing, and returns what it wrote. */
export async function writeStarter(folder: string): Promise<{ studies: string[]; models: number }> {
  const studies = STUDIES.map((name) => ({
    name,
    content: () => shipped(join("examples", "heat-sink", name)).replace(`../../${SCHEMA}`, SCHEMA),
  }));
  const files = [...studies, { name: SCHEMA, content: () => shipped(SCHEMA) }];
  const models = starterModels();
  const paths = [
    ...files.map(({ name }) => join(folder, name)),
    ...models.map(({ name }) => join(folder, "models", name)),
  ];
  checkFree(paths);
  await writeAll(folder, files);
  await writeAll(join(folder, "models"), models);
  return { studies: STUDIES, models: models.length };
}

/** Writes a study for the user's own parts, which stay where they are. Overwrites nothing. */
export async function writeStudyFor(parts: string[], folder: string): Promise<{ models: number; warnings: string[] }> {
  checkFree([join(folder, STUDIES[0])]);
  const { studyForParts } = await import("./study-for-parts.ts");
  const { text, ...outcome } = await studyForParts(parts, folder);
  const schema = existsSync(join(folder, SCHEMA)) ? [] : [{ name: SCHEMA, content: () => shipped(SCHEMA) }];
  await writeAll(folder, [{ name: STUDIES[0], content: () => text }, ...schema]);
  return outcome;
}
