import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { heatSink } from "../core/geometry/shapes/heat-sink.ts";
import type { ResultFile } from "../core/study/solving/solve-case.ts";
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
  const taken = paths.find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} is there already. Give another folder, as in: isofleet init my-study`);
  await writeAll(folder, files);
  await writeAll(join(folder, "models"), models);
  return { studies: STUDIES, models: models.length };
}
