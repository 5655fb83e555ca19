import type { Command } from "commander";

export function registerInit(program: Command): void {
  program
    .command("init")
    .description("write a commented study, with example models, that runs as it is")
    .argument("[dir]", "the folder for them", ".")
    .addHelpText("after", "\nExample:\n  isofleet init my-study\n  isofleet run my-study/study.yaml --out results")
    .action(async (folder: string) => {
      const { writeStarter } = await import("./local/starter.ts");
      await writeStarter(folder);
    });
}
