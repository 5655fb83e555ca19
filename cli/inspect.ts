import { readFileSync, statSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../core/errors.ts";
import { checkFileSize } from "../core/formats/limits.ts";

const FORMAT_VERSION = 1;

function readInput(path: string, checkSize: (bytes: number) => void): Uint8Array {
  try {
    checkSize(statSync(path).size);
    return readFileSync(path);
  } catch (error) {
    throw new InputError((error as Error).message);
  }
}

async function inspect(files: string[], { json }: { json?: boolean }): Promise<void> {
  const [{ readModel }, { inspectModel }, { familiesText, inspectionText }] = await Promise.all([
    import("../core/formats/read-model.ts"),
    import("../core/topology/inspection.ts"),
    import("./inspect-text.ts"),
  ]);
  const models: object[] = [];
  const filesByFamily = new Map<string, string[]>();
  for (const file of files) {
    const inspection = inspectModel(() => readModel(readInput(file, checkFileSize)));
    const { errors, warnings, volume, patches, topology } = inspection;
    const ok = errors.length === 0;
    if (json) {
      const outcome = ok ? { status: "ok" } : { status: "failed", error: errors.join(". Also, ") };
      models.push({ file, ...outcome, warnings, volume, patches, ...topology });
    } else if (patches.length > 0) console.log(`${inspectionText(file, inspection)}\n`);
    for (const warning of warnings) console.error(`warning: ${file}: ${warning}`);
    for (const error of errors) console.error(`error: ${file}: ${error}`);
    if (!ok) process.exitCode = 1;
    else if (topology) filesByFamily.set(topology.family, [...(filesByFamily.get(topology.family) ?? []), file]);
  }
  const families = [...filesByFamily.values()];
  if (json) console.log(JSON.stringify({ formatVersion: FORMAT_VERSION, models, families }, null, 2));
  else if (files.length > 1 && families.length > 0) console.log(familiesText(families));
}

export function registerInspect(program: Command): void {
  program
    .command("inspect")
    .description("show the patches, faces, labels and quality of models, and which form a family")
    .argument("<file...>", "spline volumes: G+Smo XML, GeoPDEs text, MFEM NURBS meshes or GoTools g2")
    .option("--json", "print the findings as JSON")
    .addHelpText("after", "\nExample:\n  isofleet inspect shapes/*.xml")
    .action(inspect);
}
