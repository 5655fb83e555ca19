import { GetAccountSettingsCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { InputError } from "../../core/base/errors.ts";
import { clientConfig, persist, type ServiceOptions } from "../../shared-cache/aws.ts";
import { WORKERS } from "../names.ts";

/** The function for dead letters. */
const OTHER_EXECUTIONS = WORKERS.least;

/**
 * Refuses more workers than the account may run at once, since each throttled message would wait a quarter of an hour.
 * Gives a warning where the quota cannot be read.
 */
export async function checkConcurrency(workers: number, options: ServiceOptions): Promise<string | undefined> {
  const client = new LambdaClient(clientConfig(options));
  const subject = { name: "the account's Lambda settings", permission: "lambda:GetAccountSettings" };
  const answer = await persist(subject, options.patienceSeconds, () =>
    client.send(new GetAccountSettingsCommand()),
  ).catch((error: Error) => error);
  if (answer instanceof Error) return `the account's concurrency is not checked: ${answer.message}`;
  const free = answer.AccountLimit?.UnreservedConcurrentExecutions ?? Infinity;
  const most = free - OTHER_EXECUTIONS;
  if (workers <= most) return undefined;
  const lower = most >= WORKERS.least ? `Give --workers ${most}, or ask` : "Ask";
  throw new InputError(
    `${workers} workers need ${workers + OTHER_EXECUTIONS} concurrent executions, and the account has ${free} unreserved in this region. ${lower} AWS to raise Lambda's quota "Concurrent executions"`,
  );
}
