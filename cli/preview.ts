import { resolve } from "node:path";
import type { Command } from "commander";
import { printable } from "../core/base/printable.ts";
import { PREVIEW_HTML } from "../report/input.ts";
import { ExitStatus } from "./exit-status.ts";

async function preview(study: string, { out }: { out: string }): Promise<void> {
  const [{ writePreview }, { alignColumns }] = await Promise.all([
    import("../runner/preview.ts"),
    import("../report/table.ts"),
  ]);
  const { entries, parts, lengthUnit } = (await writePreview(study, out)).preview;
  for (const { name, faults, warnings } of parts) {
    for (const fault of faults) console.error(`failed: ${printable(`${name}: ${fault}`)}`);
    for (const warning of warnings) console.error(`warning: ${printable(`${name}: ${warning}`)}`);
  }
  const first = parts.find(({ surface }) => surface);
  if (first) {
    const lines = [...entries, { text: "no condition", on: "" }].map(({ text, on }, at) =>
      [text, on, String(Number(first.areas[at].toPrecision(5)))].map(printable),
    );
    const heading = [`On ${printable(first.name)}`, "", lengthUnit ? `area (${lengthUnit}²)` : "area"];
    console.log(`${alignColumns([heading, ...lines]).join("\n")}\n`);
  }
  console.log(`To see the conditions, open ${resolve(out, PREVIEW_HTML)}`);
  process.exitCode = parts.some(({ faults }) => faults.length > 0) ? ExitStatus.modelsFailed : ExitStatus.solved;
}

export function registerPreview(program: Command): void {
  program
    .command("preview")
    .description("show a study's conditions and probes on its models, and solve nothing")
    .argument("<study>", "a YAML or JSON file")
    .requiredOption("-o, --out <dir>", "the folder for preview.html")
    .addHelpText("after", "\nExample:\n  isofleet preview study.yaml --out results")
    .action(preview);
}
