import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_LEASE_SECONDS, DEFAULT_STACK, DEFAULT_WORKER_MEMORY_MB, ENV } from "../../functions/settings.ts";
import { wholeNumber } from "../arguments.ts";

const STUDY = "a YAML or JSON file that names the models and the physics";
const RUN = "the id that submit printed";
const MAX_THREADS = 256;
const MAX_WORKERS = 64;
/** The longest that SQS hides a message. */
const MAX_LEASE_SECONDS = 12 * 3600;

const manage = (): Promise<typeof import("./manage.ts")> => import("./manage.ts");
const local = (): Promise<typeof import("./local.ts")> => import("./local.ts");

const memoryOption = (description: string): Option =>
  new Option("--worker-memory <mb>", description).env(ENV.workerMemory).argParser(wholeNumber(128, 2 ** 24));

function withAddress(command: Command): Command {
  return command
    .addOption(new Option("--bucket <name>", "the fleet's bucket").env(ENV.bucket))
    .addOption(new Option("--queue <name or url>", "the fleet's queue").env(ENV.queue));
}

const EXAMPLE_RUN = "20270115-093000-4f2a9c";
const EXAMPLES: Record<string, string> = {
  submit: "study.yaml --out results",
  status: `${EXAMPLE_RUN} --wait`,
  list: "--last 5",
  fetch: `${EXAMPLE_RUN} --out results`,
  retry: `${EXAMPLE_RUN} --out results`,
  cancel: EXAMPLE_RUN,
  provision: "--bucket my-results --queue isofleet",
  worker: "--bucket my-results --queue isofleet",
  local: "run study.yaml --out results",
};

const addCommand = (program: Command, name: string, description: string): Command =>
  program
    .command(name)
    .description(description)
    .addHelpText("after", `\nExample:\n  isofleet ${name} ${EXAMPLES[name]}`);

function fleetCommand(program: Command, name: string, description: string): Command {
  const stack = new Option("--stack <name>", `the stack to ask for them otherwise (default: ${DEFAULT_STACK})`);
  return withAddress(addCommand(program, name, description)).addOption(stack.env(ENV.stack));
}

function amount(text: string): number {
  const value = /^\$?\d*\.?\d+$/.test(text) ? Number(text.replace("$", "")) : 0;
  if (value > 0) return value;
  throw new InvalidArgumentError("Give US dollars above 0, as in 2.50.");
}

function withStarting(command: Command): Command {
  return command
    .addOption(memoryOption(`what a worker has (default: the stack's, else ${DEFAULT_WORKER_MEMORY_MB})`))
    .option("--max-cost <dollars>", "stop when the run has cost this much, at AWS's list prices", amount)
    .option("--wait", "show progress until the run ends")
    .option("-o, --out <dir>", "wait, and fetch the results into this folder")
    .option("--json", "print the run's id, or after waiting the summary, as JSON");
}

function registerRuns(program: Command): void {
  withStarting(fleetCommand(program, "submit", "start a study on the fleet, and print the run's id"))
    .argument("<study>", STUDY)
    .action(async (study, flags) => (await manage()).submit(study, flags));
  fleetCommand(program, "status", "show how far a run is, and what it used")
    .argument("<run>", RUN)
    .option("--wait", "show progress until the run ends")
    .option("--json", "print the status as JSON")
    .action(async (run, flags) => (await manage()).status(run, flags));
  fleetCommand(program, "list", "list the runs, newest first")
    .option("--last <n>", "how many", wholeNumber(1, 1e6), 20)
    .option("--json", "print the list as JSON")
    .action(async (flags) => (await manage()).list(flags));
  fleetCommand(program, "fetch", "download the results of a run")
    .argument("<run>", RUN)
    .option("-o, --out <dir>", "the folder for the results (default: one named after the run)")
    .option("--wait", "wait for the run to end")
    .option("--models <names...>", "take the result files of these rows only; * and ? are wildcards")
    .addOption(new Option("--summary-only", "take only the summary and the report").conflicts("models"))
    .option("--json", "print the summary as JSON")
    .action(async (run, flags) => (await manage()).fetchRun(run, { out: run, ...flags }));
  withStarting(fleetCommand(program, "retry", "solve again the models of a run that failed or were cancelled"))
    .argument("<run>", RUN)
    .action(async (run, flags) => (await manage()).retry(run, flags));
  fleetCommand(program, "cancel", "stop a run, and keep what is done")
    .argument("<run>", RUN)
    .option("--json", "print the status as JSON")
    .action(async (run, flags) => (await manage()).cancel(run, flags));
}

function registerCluster(program: Command): void {
  withAddress(addCommand(program, "provision", "make the bucket and queues on any S3 and SQS endpoints"))
    .option("--json", "print their names as JSON")
    .action(async (flags) => (await manage()).provision(flags));
  const seconds = wholeNumber(1, MAX_LEASE_SECONDS);
  fleetCommand(program, "worker", "take work from the fleet's queue until stopped")
    .option("--lease <seconds>", "how soon a dead worker's message comes back", seconds, DEFAULT_LEASE_SECONDS)
    .option("--patience <seconds>", "how long to sit out an outage before giving a message back", seconds, 300)
    .option("--threads <n>", "how many threads solve (default: one a core)", wholeNumber(1, MAX_THREADS))
    .addOption(memoryOption("what this worker may use (default: the machine's or the container's)"))
    .action(async (flags) => (await import("./worker.ts")).worker(flags));
}

function registerLocal(program: Command): void {
  const group = addCommand(program, "local", "the fleet on an emulator, with no Docker and no account");
  const command = (name: string, description: string, fewestWorkers: number): Command =>
    group
      .command(name)
      .description(description)
      .option("--workers <n>", "how many worker processes", wholeNumber(fewestWorkers, MAX_WORKERS), 2)
      .option("--threads <n>", "threads in each (default: the cores, shared out)", wholeNumber(1, MAX_THREADS))
      .option("--verbose", "show the workers' logs");
  command("run", "run one study through emulated S3 and SQS, and clean up", 1)
    .argument("<study>", STUDY)
    .requiredOption("-o, --out <dir>", "the folder for the results")
    .option("--json", "print the summary as JSON")
    .action(async (study, flags) => (await local()).localRun(study, flags));
  command("up", "leave the emulator and its workers running, and print their settings", 0)
    .option("--port <n>", "the emulator's port on 127.0.0.1 (default: any free one)", wholeNumber(1, 65535))
    .option("--json", "print the settings as JSON")
    .action(async (flags) => (await local()).localUp(flags));
}

export function registerFleet(program: Command): void {
  registerRuns(program);
  registerCluster(program);
  registerLocal(program);
}
