import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_STACK, DEFAULT_WORKER_MEMORY_MB, ENV } from "../functions/settings.ts";
import type { DeploySettings } from "../infra/deploy/fleet.ts";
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

function bucketName(text: string): string {
  if (text === "none") return "";
  if (/^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/.test(text)) return text;
  throw new InvalidArgumentError("Give a bucket's name alone, as in my-models, or none.");
}

const stackOption = (): Option =>
  new Option("--stack <name>", "the name of the stack").env(ENV.stack).default(DEFAULT_STACK).argParser(stackName);

const stackFlag = (name: string): string => (name === DEFAULT_STACK ? "" : ` --stack ${name}`);

async function deploy({ json, ...settings }: DeploySettings & { json?: boolean }): Promise<void> {
  const outcome = await (await import("../infra/deploy/fleet.ts")).deploy(settings, console.error);
  const { stack, region } = outcome;
  const text = [
    `The stack ${stack} in ${region} is ${outcome.change}.`,
    `  bucket            ${outcome.bucket}`,
    `  queue             ${outcome.queue}`,
    `  worker memory     ${outcome.workerMemory} MB`,
    `  submitter policy  ${outcome.submitterPolicy}`,
    `Start a run with: isofleet submit study.yaml${stackFlag(stack)}`,
  ];
  console.log(json ? JSON.stringify(outcome, null, 2) : text.join("\n"));
}

async function destroy({ stack, deleteResults = false }: { stack: string; deleteResults?: boolean }): Promise<void> {
  const { region, deployed, results } = await (await import("../infra/deploy/fleet.ts")).destroy(
    stack,
    deleteResults,
    console.error,
  );
  console.log(deployed ? `The stack ${stack} in ${region} is removed.` : `There is no stack ${stack} in ${region}.`);
  if (!results) return;
  if (deleteResults) return console.log(`The bucket ${results} is deleted.`);
  console.log(`Results are kept in the bucket ${results}, where the next deploy finds them.`);
  console.log(`See them with: isofleet list --bucket ${results}`);
  console.log(`Delete them with: isofleet destroy --delete-results${stackFlag(stack)}`);
}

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
    .option("--models-bucket <name>", "a further bucket that workers may read models from, or none", bucketName)
    .option("--json", "print the outcome as JSON")
    .addHelpText("after", "\nA setting that is left out keeps its value.\n\nExample:\n  isofleet deploy --workers 100")
    .action(deploy);

  program
    .command("destroy")
    .description("remove the fleet from your AWS account, and keep the results")
    .addOption(stackOption())
    .option("--delete-results", "also delete the bucket, with every model and result in it")
    .addHelpText("after", "\nExample:\n  isofleet destroy")
    .action(destroy);
}
