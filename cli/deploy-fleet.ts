import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { DEFAULT_STACK, STACK_OUTPUTS } from "../functions/settings.ts";
import {
  BUCKETS,
  BUNDLE_FILE,
  DESCRIPTIONS,
  PARAMETERS,
  type StackKind,
  SUBMITTER_POLICY_OUTPUT,
  templateFile,
} from "../infra/names.ts";
import { S3Store } from "../shared-cache/s3-store.ts";
import { BucketRemover } from "./deploy-buckets.ts";
import { ManagedStack, outputsOf } from "./deploy-stacks.ts";

interface DeployFlags {
  stack: string;
  memory?: number;
  workers?: number;
  alarmEmail?: string;
  json?: boolean;
}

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

const stackFlag = (name: string): string => (name === DEFAULT_STACK ? "" : ` --stack ${name}`);

/** The key is the bundle's hash, so CloudFormation updates the functions exactly when their code has changed. */
async function uploadBundle(bucket: string): Promise<string> {
  const bundle = shipped(BUNDLE_FILE);
  const key = `${createHash("sha256").update(bundle).digest("hex")}.zip`;
  const store = new S3Store(bucket, SERVICE);
  if (!(await store.has(key))) await store.put(key, bundle);
  return key;
}

export async function deploy({ stack, memory, workers, alarmEmail, json }: DeployFlags): Promise<void> {
  const { storage, fleet } = stacksOf(stack);
  const region = await fleet.region();
  // A name that is taken is refused before anything is made.
  await fleet.find();
  console.error(`Deploying ${storage.name} in ${region}`);
  const buckets = await storage.apply(template("storage"), {});
  console.error(`Deploying ${stack}, which can take a few minutes`);
  const applied = await fleet.apply(template("fleet"), {
    ...buckets.outputs,
    [PARAMETERS.codeKey]: await uploadBundle(buckets.outputs[BUCKETS.code]),
    [PARAMETERS.memory]: memory?.toString(),
    [PARAMETERS.workers]: workers?.toString(),
    [PARAMETERS.alarmEmail]: alarmEmail,
  });

  const { outputs } = applied;
  const outcome = {
    ...{ stack, region },
    change: applied.change === "unchanged" && buckets.change !== "unchanged" ? "updated" : applied.change,
    bucket: outputs[STACK_OUTPUTS.bucket],
    queue: outputs[STACK_OUTPUTS.queue],
    workerMemory: Number(outputs[STACK_OUTPUTS.workerMemory]),
    submitterPolicy: outputs[SUBMITTER_POLICY_OUTPUT],
  };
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

export async function destroy({ stack, deleteResults }: { stack: string; deleteResults?: boolean }): Promise<void> {
  const { storage, fleet } = stacksOf(stack);
  const region = await fleet.region();
  const [deployed, stored] = [await fleet.find(), await storage.find()];
  if (deployed) {
    console.error(`Removing ${stack}, which can take a few minutes`);
    await fleet.remove();
  }
  console.log(deployed ? `The stack ${stack} in ${region} is removed.` : `There is no stack ${stack} in ${region}.`);
  if (!stored) return;

  const { [BUCKETS.results]: results, [BUCKETS.code]: code } = outputsOf(stored);
  // A stack that was never completed has no outputs, and no results.
  if (!results) return storage.remove();
  const remover = new BucketRemover(SERVICE);
  await remover.empty(code);
  if (!deleteResults) {
    console.log(`Results are kept in the bucket ${results}, where the next deploy finds them.`);
    console.log(`See them with: isofleet list --bucket ${results}`);
    console.log(`Delete them with: isofleet destroy --delete-results${stackFlag(stack)}`);
    return;
  }
  console.error(`Emptying ${results}`);
  await remover.empty(results);
  // The template retains this bucket, so that nothing but this flag deletes results.
  await storage.remove();
  await remover.remove(results);
  console.log(`The bucket ${results} is deleted.`);
}
