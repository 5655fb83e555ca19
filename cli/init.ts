import { join } from "node:path";
import type { Command } from "commander";

export function registerInit(program: Command): void {
  program
    .command("init")
    .description("write a commented study, with example models, that runs as it is")
    .argument("[dir]", "the folder for them", ".")
    .addHelpText("after", "\nExample:\n  isofleet init my-study\n  isofleet run my-study/study.yaml --out results")
    .action(async (folder: string) => {
      const { writeStarter } = await import("../runner/starter.ts");
      const { studies, models } = await writeStarter(folder);
      console.log(
        `Wrote ${studies.join(", ")} and ${models} models. Next:\n  isofleet run ${join(folder, studies[0])} --out results`,
      );
    });
}
