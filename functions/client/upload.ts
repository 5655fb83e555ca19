import { promisify } from "node:util";
import { brotliCompress, constants } from "node:zlib";
import { InputError } from "../../core/base/errors.ts";
import { sha256 } from "../../core/base/sealed.ts";
import { fitKey } from "../../core/fitting/pool/cache.ts";
import type { NamedFile } from "../../core/geometry/surfaces/types.ts";
import { fitOptionsOf } from "../../core/study/family/member-source.ts";
import { isRemote } from "../../runner/find-models.ts";
import type { OpenStudy } from "../../runner/open-study.ts";
import type { ObjectStore } from "../../shared-cache/store.ts";
import { MOST_MODELS } from "../run/chunks.ts";
import { packKey } from "../run/layout.ts";
import type { StoredFile, StoredSource } from "../run/records.ts";

const PACK_BYTES = 8 * 2 ** 20;
/** Bounds the client's memory. */
const BYTES_UNDER_WAY = 64 * 2 ** 20;
const PACKS_UNDER_WAY = 8;
/** On spline files this is twice as fast as the fastest gzip, and smaller. */
const COMPRESSION = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 }, chunkSize: 2 ** 20 };

/** Is told how many of the files of a transfer are through. */
export type OnTransfer = (done: number, total: number) => void;

/** Files that travel as one object. Its hash reaches them when it is sealed. */
class Pack {
  bytes = 0;
  models = 0;
  readonly #spans = new Map<Uint8Array, StoredFile["span"]>();
  readonly #files: StoredFile[] = [];

  /** The same bytes, such as a template's, go in once. */
  add({ name, bytes }: NamedFile): StoredFile {
    if (!this.#spans.has(bytes)) {
      this.#spans.set(bytes, [this.bytes, this.bytes + bytes.length]);
      this.bytes += bytes.length;
    }
    this.#files.push({ name, span: this.#spans.get(bytes) });
    return this.#files[this.#files.length - 1];
  }

  async send(store: ObjectStore): Promise<void> {
    const content = Buffer.concat([...this.#spans.keys()]);
    this.#spans.clear();
    const hash = sha256(content);
    for (const file of this.#files) file.hash = hash;
    if (await store.has(packKey(hash))) return;
    await store.put(packKey(hash), await promisify(brotliCompress)(content, COMPRESSION));
  }
}

async function addTo(pack: Pack, { study, read }: OpenStudy, name: string): Promise<StoredSource> {
  const { bytes, fitting } = await read(name);
  pack.models++;
  const own: StoredSource = pack.add({ name, bytes });
  own.fitting = fitting && {
    anchors: pack.add(fitting.anchors),
    template: pack.add(fitting.template),
    key: fitKey({ surface: bytes, ...fitting, options: fitOptionsOf(study) }),
  };
  return own;
}

/**
 * Uploads `files` in packs of about a chunk, but for packs that the bucket has and files that are in S3 already. Gives
 * where each is, or why it cannot be read.
 */
export async function upload(
  open: OpenStudy,
  files: string[],
  store: ObjectStore,
  onTransfer?: OnTransfer,
): Promise<Map<string, StoredSource | InputError>> {
  const stored = new Map<string, StoredSource | InputError>(files.map((name) => [name, { name }]));
  const local = files.filter((name) => !isRemote(name));
  const underWay = new Map<Pack, Promise<void>>();
  const isBusy = (): boolean =>
    underWay.size >= PACKS_UNDER_WAY ||
    [...underWay.keys()].reduce((sum, { bytes }) => sum + bytes, 0) > BYTES_UNDER_WAY;
  let done = 0;
  const send = (pack: Pack): void => {
    const sending = pack.send(store).then(() => {
      underWay.delete(pack);
      done += pack.models;
      onTransfer?.(done, local.length);
    });
    // One that fails stays in the map, and its error comes out of the next wait.
    sending.catch(() => {});
    underWay.set(pack, sending);
  };
  let pack = new Pack();
  for (const name of local) {
    const source = await addTo(pack, open, name).catch((error) => {
      if (error instanceof InputError) return error;
      throw error;
    });
    stored.set(name, source);
    if (pack.models < MOST_MODELS && pack.bytes < PACK_BYTES) continue;
    send(pack);
    pack = new Pack();
    await Promise.race([...underWay.values(), undefined]);
    while (isBusy()) await Promise.race(underWay.values());
  }
  if (pack.models > 0) send(pack);
  await Promise.all(underWay.values());
  return stored;
}
