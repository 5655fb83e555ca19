import { join } from "node:path";
import type { Command } from "commander";

async function init(folder: string, { from }: { from?: string[] }): Promise<void> {
  const { writeStarter, writeStudyFor } = await import("../runner/starter.ts");
  const study = join(folder, "study.yaml");
  const next = (command: string): string =>
    `  isofleet ${command} ${/^[\w./\\:-]+$/.test(study) ? study : `"${study}"`} --out results`;
  if (!from) {
    const { studies, models } = await writeStarter(folder);
    return console.log(`Wrote ${studies.join(", ")} and ${models} models. Next:\n${next("run")}`);
  }
  const { models, warnings } = await writeStudyFor(from, folder);
  for (const warning of warnings) console.error(`left out: ${warning}`);
  const parts = `${models} ${models === 1 ? "part" : "parts"}`;
  console.log(`Wrote ${study}, for ${parts}. Check its unit and loads. Next:\n${next("preview")}\n${next("run")}`);
}

export function registerInit(program: Command): void {
  program
    .command("init")
    .description("write a commented study that runs as it is, for your parts or for example models")
    .argument("[dir]", "the folder for it", ".")
    .option("--from <parts...>", "your STEP, IGES, STL, OBJ, PLY, OFF or spline files, folders or patterns")
    .addHelpText("after", "\nExamples:\n  isofleet init my-study --from parts/*.step\n  isofleet init demo")
    .action(init);
}
