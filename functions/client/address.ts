import { InputError } from "../../core/base/errors.ts";
import { clientConfig, persist } from "../../shared-cache/aws.ts";
import type { FleetAddress } from "../services.ts";
import { DEFAULT_STACK, DEFAULT_WORKER_MEMORY_MB, ENV, STACK_OUTPUTS } from "../settings.ts";

export interface FleetFlags {
  bucket?: string;
  queue?: string;
  stack?: string;
  workerMemory?: number;
}

export interface FoundFleet extends FleetAddress {
  workerMemoryMb: number;
  /** The most that run at once, where that is known. */
  workers?: number;
}

const PATIENCE_SECONDS = 5;

/** Where only storage and the queue are sent to other endpoints, a stack on AWS is not what the user means. */
function hasStacks({ env }: NodeJS.Process): boolean {
  const elsewhere = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL_SQS;
  return Boolean(!elsewhere || env.AWS_ENDPOINT_URL || env.AWS_ENDPOINT_URL_CLOUDFORMATION);
}

async function stackOutputs(StackName: string): Promise<Map<string | undefined, string | undefined>> {
  const { CloudFormationClient, DescribeStacksCommand } = await import("@aws-sdk/client-cloudformation");
  const client = new CloudFormationClient(clientConfig({ patienceSeconds: PATIENCE_SECONDS }));
  const { Stacks } = await persist(
    { name: `the stack ${StackName}`, permission: "cloudformation:DescribeStacks" },
    PATIENCE_SECONDS,
    () => client.send(new DescribeStacksCommand({ StackName })),
  );
  return new Map(Stacks?.[0]?.Outputs?.map(({ OutputKey, OutputValue }) => [OutputKey, OutputValue]));
}

export function unset(what: "bucket" | "queue", more = ""): InputError {
  return new InputError(`no ${what} is named: give --${what} or set ${ENV[what]}${more}`);
}

/** From the options or their environment variables, else from the deployed stack. */
export async function findFleet({
  bucket,
  queue,
  stack = DEFAULT_STACK,
  workerMemory,
}: FleetFlags): Promise<FoundFleet> {
  if (bucket && queue) return { bucket, queue, workerMemoryMb: workerMemory ?? DEFAULT_WORKER_MEMORY_MB };
  const missing = bucket ? "queue" : "bucket";
  if (!hasStacks(process)) throw unset(missing);
  const outputs = await stackOutputs(stack).catch((error: Error) => {
    const absent = /does not exist/.test(error.message);
    throw unset(
      missing,
      absent ? `, or make the stack ${stack} with isofleet deploy` : `. No stack could be asked: ${error.message}`,
    );
  });
  bucket ||= outputs.get(STACK_OUTPUTS.bucket);
  queue ||= outputs.get(STACK_OUTPUTS.queue);
  if (!bucket || !queue) throw unset(missing, `, since the stack ${stack} has none`);
  const deployed = Number(outputs.get(STACK_OUTPUTS.workerMemory) ?? DEFAULT_WORKER_MEMORY_MB);
  const workers = Number(outputs.get(STACK_OUTPUTS.workers)) || undefined;
  return { bucket, queue, workerMemoryMb: workerMemory ?? deployed, workers };
}
