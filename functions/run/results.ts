import { pipeline, Readable } from "node:stream";
import { promisify } from "node:util";
import { constants, createGzip, gunzip } from "node:zlib";
import { InputError } from "../../core/base/errors.ts";
import type { ResultFile } from "../../core/study/solving/result-files.ts";
import { resultKey } from "./layout.ts";
import { needObject } from "./records.ts";
import type { Round } from "./round.ts";

const COMPRESSED = ".gz";
const PIECE_BYTES = 2 ** 20;

/** Text is encoded a slice at a time, at line ends, which cut no character in two. */
export async function* piecesOf(content: ReturnType<ResultFile["content"]>): AsyncIterable<Uint8Array> {
  for (const whole of typeof content === "string" || content instanceof Uint8Array ? [content] : content) {
    if (typeof whole !== "string") yield whole;
    for (let start = 0; typeof whole === "string" && start < whole.length; ) {
      const end = whole.indexOf("\n", start + PIECE_BYTES) + 1 || whole.length;
      yield Buffer.from(whole.slice(start, end));
      start = end;
    }
  }
}

/** Compresses a file of the row `index` on its way to the bucket. Gives the bytes that are stored. */
export async function storeResult(round: Round, index: number, file: ResultFile): Promise<number> {
  // The client that began a round of version 1 may know only plain files.
  const plain = (await round.manifest()).formatVersion === 1;
  let bytes = 0;
  async function* stored(): AsyncIterable<Uint8Array> {
    const pieces = piecesOf(file.content());
    const gzip = (): Readable => {
      const options = { level: constants.Z_BEST_SPEED, chunkSize: PIECE_BYTES / 4 };
      // A failure reaches the reader of the last stream.
      return pipeline(Readable.from(pieces, { objectMode: false }), createGzip(options), () => {});
    };
    for await (const piece of plain ? pieces : gzip()) {
      bytes += piece.length;
      yield piece;
    }
  }
  await round.store.put(resultKey(round.id.run, index, file.name) + (plain ? "" : COMPRESSED), stored());
  return bytes;
}

/** A retry of a run of version 1 leaves both kinds of file. */
export async function readResult(round: Round, index: number, name: string): Promise<Uint8Array> {
  const key = resultKey(round.id.run, index, name);
  const compressed = (await round.manifest()).formatVersion > 1 && (await round.store.get(key + COMPRESSED));
  if (!compressed) return needObject(round.store, key);
  return promisify(gunzip)(compressed, { chunkSize: PIECE_BYTES }).catch(() => {
    throw new InputError(`${key}${COMPRESSED} in the bucket is damaged. Submit the study again`);
  });
}
