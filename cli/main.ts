#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { InputError } from "../core/base/errors.ts";
import { printable } from "../core/base/printable.ts";
import { registerDeploy } from "./deploy.ts";
import { ExitStatus } from "./exit-status.ts";
import { registerFit } from "./fit.ts";
import { registerFleet } from "./fleet/register.ts";
import { registerInit } from "./init.ts";
import { registerInspect } from "./inspect.ts";
import { registerOptimize } from "./optimize.ts";
import { registerPreview } from "./preview.ts";
import { registerRun } from "./run.ts";

const { version, description } = createRequire(import.meta.url)("isofleet/package.json");

const program = new Command("isofleet")
  .description(description)
  .version(version)
  .exitOverride()
  .showHelpAfterError("Add --help to see the usage.")
  .addHelpText(
    "after",
    "\nExample:\n  isofleet init demo --from parts/*.step\n  isofleet preview demo/study.yaml --out results\n  isofleet run demo/study.yaml --out results",
  );

// A command's file holds its arguments, and imports its work only when it runs, which keeps start-up quick.
registerInit(program);
registerPreview(program);
registerRun(program);
registerOptimize(program);
registerInspect(program);
registerFit(program);
registerDeploy(program);
registerFleet(program);

// A reader that has seen enough, such as `head`, must not end the run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && error.code !== "EIO") throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof InputError) console.error(`error: ${printable(error.message)}`);
  else if (!(error instanceof CommanderError)) console.error("isofleet itself failed:", error);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : ExitStatus.notStarted;
}
