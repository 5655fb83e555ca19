/** How a worker that cannot write to the bucket tells the user why: by a line on the queue. */
import { serviceTime } from "../shared-cache/aws.ts";
import type { Queue } from "./queue.ts";
import type { RoundId } from "./run/layout.ts";

const NOTICE_VERSION = 1;

export interface Notice extends RoundId {
  time: number;
  /** Whether to try again is of no use. */
  lasting: boolean;
  cause: string;
}

export function postNotice(queue: Pick<Queue, "setNotice">, notice: Omit<Notice, "time">): Promise<void> {
  const { run, round, lasting, cause } = notice;
  const facts = [NOTICE_VERSION, run, round, Math.round(serviceTime()), lasting ? "lasting" : "passing"];
  return queue.setNotice([...facts, cause].join(" "));
}

export async function readNotice(queue: Pick<Queue, "notice">): Promise<Notice | undefined> {
  const [version, run, round, time, kind, ...words] = ((await queue.notice()) ?? "").split(" ");
  if (Number(version) !== NOTICE_VERSION) return undefined;
  return { run, round: Number(round), time: Number(time), lasting: kind === "lasting", cause: words.join(" ") };
}
