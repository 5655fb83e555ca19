import { MB_PER_CORE } from "../settings.ts";
import { totalUsage, type Usage } from "../usage.ts";
import type { Guess } from "../worker-families.ts";

/** What a worker asks of storage and the queue for one chunk, and the time that this takes. */
const PER_CHUNK = { seconds: 0.3, storageReads: 3, storageWrites: 6, queueRequests: 3 };

export interface Estimate {
  usage: Usage;
  /** With one worker. */
  seconds: number;
}

interface Workload {
  models: number;
  chunks: number;
  /** Result files a model. */
  files: number;
  each: Guess;
  memoryMb: number;
}

/** What a run will use on Lambda, good to a factor of a few. */
export function estimate({ models, chunks, files, each, memoryMb }: Workload): Estimate {
  const seconds = (models * each.seconds * MB_PER_CORE) / memoryMb + chunks * PER_CHUNK.seconds;
  const usage = {
    gbSeconds: (seconds * memoryMb) / 1024,
    messages: chunks + 2,
    storageReads: chunks * PER_CHUNK.storageReads + models * files,
    storageWrites: chunks * PER_CHUNK.storageWrites + models * files,
    queueRequests: chunks * PER_CHUNK.queueRequests,
    resultBytes: models * each.resultBytes,
  };
  return { usage: totalUsage([usage]), seconds };
}
