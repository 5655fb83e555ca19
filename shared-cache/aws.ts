import { setTimeout } from "node:timers/promises";
import { ServiceError } from "./store.ts";

/** Where the services are, when that is not left to the usual AWS settings. */
export interface Connection {
  endpoint?: string;
  region?: string;
  credentials?: { accessKeyId: string; secretAccessKey: string };
}

export interface ServiceOptions {
  connection?: Connection;
  /** How long one request is repeated through throttling or an outage. */
  patienceSeconds: number;
}

interface ClientConfig extends Connection {
  maxAttempts: number;
  requestHandler: { connectionTimeout: number; socketTimeout: number };
}

interface SdkError extends Error {
  code?: string;
  $metadata?: { httpStatusCode?: number };
}

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 5000;

/** The SDK repeats nothing itself: it gives up within seconds, and does not cover a download that breaks off. */
export function clientConfig(connection?: Connection): ClientConfig {
  // On Node 20 the SDK prints a paragraph about its future releases, which a user can do nothing about.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  return { ...connection, maxAttempts: 1, requestHandler: { connectionTimeout: 5000, socketTimeout: 60_000 } };
}

export const statusOf = (error: unknown): number | undefined => (error as SdkError).$metadata?.httpStatusCode;

const BAD_CREDENTIALS = /InvalidAccessKeyId|SignatureDoesNotMatch|InvalidClientTokenId|ExpiredToken|InvalidSecurity/;

/** A mistake in the settings, as a sentence. Waiting does not mend these. */
function mistakeOf(error: SdkError, subject: string): string | undefined {
  const { name, message, code } = error;
  if (/Region is missing/i.test(message))
    return "no AWS region is set. Set AWS_REGION, or a region in your AWS profile";
  if (/^(Credentials|Token)ProviderError$/.test(name)) {
    return "no AWS credentials were found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or sign in again";
  }
  if (BAD_CREDENTIALS.test(name)) return `the AWS credentials were refused (${name}). Check or renew them`;
  if (/NoSuchBucket|QueueDoesNotExist|NonExistentQueue/.test(name)) {
    return `${subject} does not exist. Check its name and the region, or make it with isofleet deploy or isofleet provision`;
  }
  if (statusOf(error) === 403) return `access to ${subject} was denied. Check the credentials and their permissions`;
  if (statusOf(error) === 301) return `${subject} is in another region. Set AWS_REGION to that one`;
  if (code === "ERR_INVALID_URL") return "an AWS endpoint is not a URL. Write it as in http://127.0.0.1:4566";
  return undefined;
}

function passes(error: SdkError): boolean {
  const status = statusOf(error) ?? 0;
  if (/Throttl|SlowDown|Timeout|OverLimit/i.test(error.name) || status >= 500 || status === 429) return true;
  return /^(E[A-Z]+|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE)$/.test(error.code ?? "");
}

/** Any failure of a request about `subject`, such as "the bucket results", as one sentence. */
function explain(error: unknown, subject: string): ServiceError {
  if (error instanceof ServiceError) return error;
  const failure = error as SdkError;
  const cause = (failure.message || failure.code || failure.name).split("\n")[0].replace(/\.$/, "");
  const other = passes(failure)
    ? `${subject} cannot be reached (${cause}). Check the network and the AWS endpoint, or try again later`
    : `${subject} cannot be used: ${cause}`;
  return new ServiceError(mistakeOf(failure, subject) ?? other, { cause: error });
}

/** Repeats a request, with growing and scattered pauses, while its failure is of a kind that passes. */
export async function persist<T>(subject: string, patienceSeconds: number, request: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + 1000 * patienceSeconds;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await request();
    } catch (error) {
      if (!passes(error as SdkError) || performance.now() + pause > deadline) throw explain(error, subject);
      await setTimeout(pause * (0.5 + Math.random() / 2));
    }
  }
}
