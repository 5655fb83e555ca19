import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { STACK_OUTPUTS } from "../../functions/settings.ts";
import { S3Store } from "../../shared-cache/s3-store.ts";
import {
  BUCKETS,
  BUNDLE_FILE,
  DESCRIPTIONS,
  PARAMETERS,
  type StackKind,
  SUBMITTER_POLICY_OUTPUT,
  templateFile,
  WORKERS,
} from "../names.ts";
import { BucketRemover } from "./buckets.ts";
import { checkConcurrency } from "./concurrency.ts";
import { ManagedStack, outputsOf } from "./stacks.ts";

export interface DeploySettings {
  stack: string;
  memory?: number;
  workers?: number;
  alarmEmail?: string;
  modelsBucket?: string;
}

export interface Deployment {
  stack: string;
  region: string;
  change: string;
  bucket: string;
  queue: string;
  workerMemory: number;
  submitterPolicy: string;
}

/** Is told of each slow step as it starts. */
type Announce = (step: string) => void;

const SERVICE = { patienceSeconds: 20 };

function shipped(file: string): Buffer {
  const root = dirname(createRequire(import.meta.url).resolve("isofleet/package.json"));
  return readFileSync(join(root, "dist", "deploy", file));
}

/** Without its indents: a request may carry only 51,200 bytes of template. */
const template = (kind: StackKind): string => JSON.stringify(JSON.parse(shipped(templateFile(kind)).toString()));

const stacksOf = (name: string): Record<StackKind, ManagedStack> => ({
  storage: new ManagedStack(`${name}-storage`, DESCRIPTIONS.storage, SERVICE),
  fleet: new ManagedStack(name, DESCRIPTIONS.fleet, SERVICE),
});

/** The key is the bundle's hash, so CloudFormation updates the functions exactly when their code has changed. */
async function uploadBundle(bucket: string): Promise<string> {
  const bundle = shipped(BUNDLE_FILE);
  const key = `${createHash("sha256").update(bundle).digest("hex")}.zip`;
  const store = new S3Store(bucket, SERVICE);
  if (!(await store.has(key))) await store.put(key, bundle);
  return key;
}

export async function deploy(
  { stack, memory, workers, alarmEmail, modelsBucket }: DeploySettings,
  announce: Announce,
): Promise<Deployment> {
  const { storage, fleet } = stacksOf(stack);
  const region = await fleet.region();
  // A name that is taken, or too many workers, is refused before anything is made.
  const kept = (await fleet.find())?.Parameters?.find(({ ParameterKey }) => ParameterKey === PARAMETERS.workers);
  const warning = await checkConcurrency(workers ?? Number(kept?.ParameterValue ?? WORKERS.default), SERVICE);
  if (warning) announce(`warning: ${warning}`);
  announce(`Deploying ${storage.name} in ${region}`);
  const buckets = await storage.apply(template("storage"), {});
  announce(`Deploying ${stack}, which can take a few minutes`);
  const applied = await fleet.apply(template("fleet"), {
    ...buckets.outputs,
    [PARAMETERS.codeKey]: await uploadBundle(buckets.outputs[BUCKETS.code]),
    [PARAMETERS.memory]: memory?.toString(),
    [PARAMETERS.workers]: workers?.toString(),
    [PARAMETERS.alarmEmail]: alarmEmail,
    [PARAMETERS.modelsBucket]: modelsBucket,
  });

  const { outputs } = applied;
  return {
    ...{ stack, region },
    change: applied.change === "unchanged" && buckets.change !== "unchanged" ? "updated" : applied.change,
    bucket: outputs[STACK_OUTPUTS.bucket],
    queue: outputs[STACK_OUTPUTS.queue],
    workerMemory: Number(outputs[STACK_OUTPUTS.workerMemory]),
    submitterPolicy: outputs[SUBMITTER_POLICY_OUTPUT],
  };
}

export interface Removal {
  region: string;
  /** Whether there was a fleet. */
  deployed: boolean;
  /** The bucket of results, where there was one. */
  results?: string;
}

export async function destroy(stack: string, deleteResults: boolean, announce: Announce): Promise<Removal> {
  const { storage, fleet } = stacksOf(stack);
  const region = await fleet.region();
  const [deployed, stored] = [await fleet.find(), await storage.find()];
  if (deployed) {
    announce(`Removing ${stack}, which can take a few minutes`);
    await fleet.remove();
  }
  const removal = { region, deployed: deployed !== undefined };
  if (!stored) return removal;

  const { [BUCKETS.results]: results, [BUCKETS.code]: code } = outputsOf(stored);
  // A stack that was never completed has no outputs, and no results.
  if (!results) return storage.remove().then(() => removal);
  const remover = new BucketRemover(SERVICE);
  await remover.empty(code);
  if (deleteResults) {
    announce(`Emptying ${results}`);
    await remover.empty(results);
    // The template retains this bucket, so that nothing but this flag deletes results.
    await storage.remove();
    await remover.remove(results);
  }
  return { ...removal, results };
}
