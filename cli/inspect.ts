import type { Command } from "commander";
import { checkFileSize } from "../core/base/limits.ts";
import { printable } from "../core/base/printable.ts";
import { readInput } from "../runner/files.ts";
import { ExitStatus } from "./exit-status.ts";

const FORMAT_VERSION = 1;

async function inspect(entries: string[], { json }: { json?: boolean }): Promise<void> {
  const [{ readModel }, { inspectModel }, { familiesText, inspectionText }, { expandArguments }] = await Promise.all([
    import("../core/formats/splines/read-model.ts"),
    import("../core/geometry/topology/inspection.ts"),
    import("./inspect-text.ts"),
    import("../runner/find-models.ts"),
  ]);
  const files = expandArguments(entries);
  const models: object[] = [];
  const filesByFamily = new Map<string, string[]>();
  for (const file of files) {
    const inspection = inspectModel(() => readModel(readInput(file, checkFileSize)));
    const { errors, warnings, volume, patches, topology } = inspection;
    const ok = errors.length === 0;
    if (json) {
      const outcome = ok ? { status: "ok" } : { status: "failed", error: errors.join(". Also, ") };
      models.push({ file, ...outcome, warnings, volume, patches, ...topology });
    } else if (patches.length > 0) console.log(printable(`${inspectionText(file, inspection)}\n`));
    for (const warning of warnings) console.error(printable(`warning: ${file}: ${warning}`));
    for (const error of errors) console.error(printable(`error: ${file}: ${error}`));
    if (!ok) process.exitCode = ExitStatus.modelsFailed;
    else if (topology) filesByFamily.set(topology.family, [...(filesByFamily.get(topology.family) ?? []), file]);
  }
  const families = [...filesByFamily.values()];
  if (json) console.log(JSON.stringify({ formatVersion: FORMAT_VERSION, models, families }, null, 2));
  else if (files.length > 1 && families.length > 0) console.log(printable(familiesText(families)));
}

export function registerInspect(program: Command): void {
  program
    .command("inspect")
    .description("show the patches, faces, labels and quality of models, and which form a family")
    .argument("<file...>", "spline volumes (G+Smo, GeoPDEs, MFEM or g2), or folders or patterns of them")
    .option("--json", "print the findings as JSON")
    .addHelpText("after", "\nExample:\n  isofleet inspect shapes/*.xml")
    .action(inspect);
}
