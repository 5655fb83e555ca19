import { ServiceError } from "./store.ts";

interface SdkError extends Error {
  code?: string;
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
}

/** What a request is about, for messages. */
export interface Subject {
  /** Such as "the bucket results". */
  name: string;
  /** What the request needs, such as "s3:PutObject on runs/". */
  permission?: string;
}

export const statusOf = (error: unknown): number | undefined => (error as SdkError).$metadata?.httpStatusCode;

/** The SDK has seen in the answer that this machine's clock is far off, and will sign by the service's from now on. */
export const correctedClock = (error: unknown): boolean => (error as SdkError).$metadata?.clockSkewCorrected === true;

const BAD_CREDENTIALS = /InvalidAccessKeyId|SignatureDoesNotMatch|InvalidClientTokenId|ExpiredToken|InvalidSecurity/;
const BAD_CLOCK = /RequestTimeTooSkewed|RequestExpired|RequestInTheFuture|Signature (expired|not yet current)/;

/** AWS often names the action that it missed, which may be another than the request's own, such as one of KMS. */
function denial({ message }: SdkError, { name, permission }: Subject): string {
  const named = /not authorized to perform:? ([\w-]+:\w+)/i.exec(message)?.[1];
  const missing = named && !permission?.toLowerCase().startsWith(named.toLowerCase()) ? named : permission;
  return `access to ${name} was denied. ${missing ? `Grant ${missing}` : "Check the credentials and their permissions"}`;
}

/** A mistake in the settings, as a sentence. Waiting does not mend these. */
function mistakeOf(error: SdkError, subject: Subject): string | undefined {
  const { name, message, code } = error;
  if (/Region is missing/i.test(message))
    return "no AWS region is set. Set AWS_REGION, or a region in your AWS profile";
  if (/^(Credentials|Token)ProviderError$/.test(name)) {
    return "no AWS credentials were found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or sign in again";
  }
  if (BAD_CLOCK.test(`${name} ${message}`))
    return `this machine's clock is too far off for ${subject.name}. Set it right`;
  if (BAD_CREDENTIALS.test(name)) return `the AWS credentials were refused (${name}). Check or renew them`;
  if (/NoSuchBucket|QueueDoesNotExist|NonExistentQueue/.test(name)) {
    return `${subject.name} does not exist. Check its name and the region, or make it with isofleet deploy or isofleet provision`;
  }
  if (statusOf(error) === 403 || /^AccessDenied/.test(name)) return denial(error, subject);
  if (statusOf(error) === 301) return `${subject.name} is in another region. Set AWS_REGION to that one`;
  if (code === "ERR_INVALID_URL") return "an AWS endpoint is not a URL. Write it as in http://127.0.0.1:4566";
  return undefined;
}

/** Throttling, an outage or a broken connection. */
export function passes(error: unknown): boolean {
  const { name, code = "" } = error as SdkError;
  const status = statusOf(error) ?? 0;
  if (/Throttl|SlowDown|Timeout|OverLimit|OperationAborted/i.test(name) || status >= 500) return true;
  return status === 408 || status === 429 || /^(E[A-Z]+|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE)$/.test(code);
}

/** Any failure of a request, as one sentence. */
export function explain(error: unknown, subject: Subject): ServiceError {
  if (error instanceof ServiceError) return error;
  const failure = error as SdkError;
  const cause = (failure.message || failure.code || failure.name).split("\n")[0].replace(/\.$/, "");
  if (passes(failure)) {
    const remedy = "Check the network and the AWS endpoint, or try again later";
    return new ServiceError(`${subject.name} cannot be reached (${cause}). ${remedy}`, {
      lasting: false,
      cause: error,
    });
  }
  const mistake = mistakeOf(failure, subject);
  const lasting = mistake !== undefined || (statusOf(failure) ?? 0) >= 400;
  return new ServiceError(mistake ?? `${subject.name} cannot be used: ${cause}`, { lasting, cause: error });
}
