import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_STACK, DEFAULT_WORKER_MEMORY_MB, ENV } from "../functions/settings.ts";
import { MEMORY_MB, WORKERS } from "../infra/names.ts";
import { wholeNumber } from "./arguments.ts";

/** The functions are named after the stack, in at most 64 characters. */
function stackName(text: string): string {
  if (/^[a-z][a-z\d-]{0,39}$/i.test(text)) return text;
  throw new InvalidArgumentError("Give up to 40 letters, digits and hyphens, starting with a letter.");
}

function emailAddress(text: string): string {
  if (text === "none") return "";
  if (/^[^\s@]+@[^\s@]+$/.test(text)) return text;
  throw new InvalidArgumentError("Give an email address, or none.");
}

const stackOption = (): Option =>
  new Option("--stack <name>", "the name of the stack").env(ENV.stack).default(DEFAULT_STACK).argParser(stackName);

export function registerDeploy(program: Command): void {
  program
    .command("deploy")
    .description("create or update the fleet in your AWS account")
    .addOption(stackOption())
    .option(
      "--memory <MB>",
      `a worker's memory, which also sets its cores (at first ${DEFAULT_WORKER_MEMORY_MB})`,
      wholeNumber(MEMORY_MB.least, MEMORY_MB.most),
    )
    .option(
      "--workers <n>",
      `the most workers that run at once (at first ${WORKERS.default})`,
      wholeNumber(WORKERS.least, WORKERS.most),
    )
    .option("--alarm-email <address>", "who is told when work keeps failing, or none", emailAddress)
    .option("--json", "print the outcome as JSON")
    .addHelpText("after", "\nA setting that is left out keeps its value.\n\nExample:\n  isofleet deploy --workers 100")
    .action(async (flags) => (await import("./deploy-fleet.ts")).deploy(flags));

  program
    .command("destroy")
    .description("remove the fleet from your AWS account, and keep the results")
    .addOption(stackOption())
    .option("--delete-results", "also delete the bucket, with every model and result in it")
    .addHelpText("after", "\nExample:\n  isofleet destroy")
    .action(async (flags) => (await import("./deploy-fleet.ts")).destroy(flags));
}
