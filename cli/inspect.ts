import type { Command } from "commander";
import { InputError } from "../core/base/errors.ts";
import { checkFileSize } from "../core/base/limits.ts";
import { printable } from "../core/base/printable.ts";
import { readInput } from "../runner/files.ts";
import { ExitStatus } from "./exit-status.ts";

const FORMAT_VERSION = 1;

interface Findings {
  errors: string[];
  warnings: string[];
  facts: object;
  text?: string;
  family?: string;
}

async function inspectFile(file: string): Promise<Findings> {
  const [{ isSolidFile }, { readModel }, { inspectModel }, { inspectionText }] = await Promise.all([
    import("../core/formats/solids/sniff.ts"),
    import("../core/formats/splines/read-model.ts"),
    import("../core/geometry/topology/inspection.ts"),
    import("./inspect-text.ts"),
  ]);
  try {
    const bytes = readInput(file, checkFileSize);
    if (isSolidFile(bytes))
      return { errors: [], ...(await (await import("./inspect-solid.ts")).inspectSolidFile(file, bytes)) };
    const inspection = inspectModel(() => readModel(bytes));
    const { errors, warnings, volume, patches, topology, planar } = inspection;
    const text = patches.length > 0 ? inspectionText(file, inspection) : undefined;
    return { errors, warnings, facts: { planar, volume, patches, ...topology }, text, family: topology?.family };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { errors: [error.message], warnings: [], facts: { patches: [] } };
  }
}

async function inspect(entries: string[], { json }: { json?: boolean }): Promise<void> {
  const [{ familiesText }, { expandArguments }] = await Promise.all([
    import("./inspect-text.ts"),
    import("../runner/find-models.ts"),
  ]);
  const files = expandArguments(entries);
  const models: object[] = [];
  const filesByFamily = new Map<string, string[]>();
  for (const file of files) {
    const { errors, warnings, facts, text, family } = await inspectFile(file);
    const ok = errors.length === 0;
    if (json) {
      const outcome = ok ? { status: "ok" } : { status: "failed", error: errors.join(". Also, ") };
      models.push({ file, ...outcome, warnings, ...facts });
    } else if (text) console.log(printable(`${text}\n`));
    for (const warning of warnings) console.error(printable(`warning: ${file}: ${warning}`));
    for (const error of errors) console.error(printable(`error: ${file}: ${error}`));
    if (!ok) process.exitCode = ExitStatus.modelsFailed;
    else if (family) filesByFamily.set(family, [...(filesByFamily.get(family) ?? []), file]);
  }
  const families = [...filesByFamily.values()];
  if (json) console.log(JSON.stringify({ formatVersion: FORMAT_VERSION, models, families }, null, 2));
  else if (files.length > 1 && families.length > 0) console.log(printable(familiesText(families)));
}

export function registerInspect(program: Command): void {
  program
    .command("inspect")
    .description("show the bodies, patches, faces, labels and quality of models, and which form a family")
    .argument(
      "<file...>",
      "solids (STEP, IGES, STL, OBJ, PLY, OFF), spline volumes (G+Smo, GeoPDEs, MFEM, g2), folders or patterns",
    )
    .option("--json", "print the findings as JSON")
    .addHelpText("after", "\nExamples:\n  isofleet inspect bracket.step\n  isofleet inspect shapes/*.xml")
    .action(inspect);
}
