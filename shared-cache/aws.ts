import { setTimeout } from "node:timers/promises";
import { correctedClock, explain, passes, type Subject } from "./aws-errors.ts";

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

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 5000;
/** A silent connection is given up after a quarter of the patience, within these bounds. A poll is silent for 2 s. */
const SILENCE_SECONDS = { least: 5, most: 30 };
/** Less than this may be the delay of an answer. */
const LEAST_CLOCK_ERROR_MS = 30_000;

let clockError = 0;

/** Takes note of how far a service's clock is ahead of this machine's. */
export function noteServiceClock(aheadMs: number): void {
  clockError = Math.abs(aheadMs) < LEAST_CLOCK_ERROR_MS ? 0 : aheadMs;
}

/** `Date.now` by the storage's clock, on which a client and the workers agree even where their own are wrong. */
export const serviceTime = (): number => Date.now() + clockError;

/** The SDK repeats nothing itself: it gives up within seconds, and does not cover a download that breaks off. */
export function clientConfig({ connection, patienceSeconds }: ServiceOptions): ClientConfig {
  // On Node 20 the SDK prints a paragraph about its future releases, which a user can do nothing about.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const socketTimeout = 1000 * Math.min(SILENCE_SECONDS.most, Math.max(SILENCE_SECONDS.least, patienceSeconds / 4));
  return { ...connection, maxAttempts: 1, requestHandler: { connectionTimeout: 5000, socketTimeout } };
}

/**
 * Repeats a request, with growing and scattered pauses, while its failure is of a kind that passes. The patience
 * starts at the first failure, so a request is repeated however long it took to fail.
 */
export async function persist<T>(subject: Subject, patienceSeconds: number, request: () => Promise<T>): Promise<T> {
  let deadline: number | undefined;
  let signedAgain = false;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await request();
    } catch (error) {
      if (correctedClock(error) && !signedAgain) {
        signedAgain = true;
        continue;
      }
      deadline ??= performance.now() + 1000 * patienceSeconds;
      if (!passes(error) || performance.now() + pause > deadline) throw explain(error, subject);
      await setTimeout(pause * (0.5 + Math.random() / 2));
    }
  }
}
