import {
  AbortMultipartUploadCommand,
  type BucketLocationConstraint,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateBucketCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import { clientConfig, noteServiceClock, persist, type ServiceOptions } from "./aws.ts";
import { statusOf } from "./aws-errors.ts";
import type { Content, ObjectStore } from "./store.ts";

/** Larger objects go up in parts of this size, which every S3-compatible store takes. */
const PART_BYTES = 8 * 2 ** 20;

function noSuchKey(error: Error): undefined {
  if (statusOf(error) !== 404 || error.name === "NoSuchBucket") throw error;
}

/** Full parts, and then a shorter one, which may be empty. */
async function* partsOf(content: Content): AsyncGenerator<Buffer, void> {
  const whole = typeof content === "string" ? Buffer.from(content) : content;
  let held: Uint8Array[] = [];
  let room = PART_BYTES;
  for await (let piece of whole instanceof Uint8Array ? [whole] : whole) {
    while (piece.length >= room) {
      yield Buffer.concat([...held, piece.subarray(0, room)]);
      [piece, held, room] = [piece.subarray(room), [], PART_BYTES];
    }
    held.push(piece);
    room -= piece.length;
  }
  yield Buffer.concat(held);
}

/** Permissions are granted by the first folder of a key. */
const onFolder = (action: string, key: string): string => `${action} on ${key.replace(/\/.*/s, "/")}`;

/** S3 refuses to say that a key is missing to those who may not list the bucket. */
const toRead = (key: string): string => `${onFolder("s3:GetObject", key)} and s3:ListBucket`;

export class S3Store implements ObjectStore {
  readonly #client: S3Client;
  readonly #bucket: string;
  readonly #options: ServiceOptions;

  constructor(bucket: string, options: ServiceOptions) {
    this.#bucket = bucket;
    this.#options = options;
    this.#client = new S3Client({
      ...clientConfig(options),
      // An endpoint can also come from a profile, unseen here. AWS takes both styles, and other stores only this one.
      forcePathStyle: true,
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
    });
  }

  /** Another bucket, with the same settings. */
  sibling(bucket: string): S3Store {
    return new S3Store(bucket, this.#options);
  }

  get(key: string): Promise<Uint8Array | undefined> {
    return this.#persist(toRead(key), async () => {
      const object = await this.#client.send(new GetObjectCommand(this.#address(key))).catch(noSuchKey);
      return object?.Body?.transformToByteArray();
    });
  }

  async has(key: string): Promise<boolean> {
    const head = new HeadObjectCommand(this.#address(key));
    return (await this.#persist(toRead(key), () => this.#client.send(head).catch(noSuchKey))) !== undefined;
  }

  async put(key: string, content: Content): Promise<void> {
    const parts = partsOf(content);
    const Body = (await parts.next()).value as Buffer;
    if (Body.length === PART_BYTES) return this.#putParts(key, Body, parts).finally(() => parts.return());
    await this.#write(key, () => this.#client.send(new PutObjectCommand({ ...this.#address(key), Body })));
  }

  async list(prefix: string, after?: string): Promise<string[]> {
    return [...(await this.sizes(prefix, after)).keys()];
  }

  /** As `list`, with the bytes of each object. */
  async sizes(prefix: string, after?: string): Promise<Map<string, number>> {
    const sizes = new Map<string, number>();
    let token: string | undefined;
    do {
      const from = token ? { ContinuationToken: token } : { StartAfter: after };
      const command = new ListObjectsV2Command({ Bucket: this.#bucket, Prefix: prefix, ...from });
      const page = await this.#persist("s3:ListBucket", () => this.#client.send(command));
      for (const { Key, Size = 0 } of page.Contents ?? []) sizes.set(Key as string, Size);
      token = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (token);
    return sizes;
  }

  async delete(key: string): Promise<void> {
    const command = new DeleteObjectCommand(this.#address(key));
    await this.#persist(onFolder("s3:DeleteObject", key), () => this.#client.send(command));
  }

  /** Makes the bucket, unless it is there. */
  async create(): Promise<void> {
    await this.#persist("s3:CreateBucket", async () => {
      const region = (await this.#client.config.region()) as BucketLocationConstraint | "us-east-1";
      const place = region === "us-east-1" ? undefined : { LocationConstraint: region };
      await this.#client
        .send(new CreateBucketCommand({ Bucket: this.#bucket, CreateBucketConfiguration: place }))
        .catch((error: Error) => {
          if (error.name !== "BucketAlreadyOwnedByYou") throw error;
        });
    });
  }

  /** The SDK's own uploader cannot repeat one part for longer than seconds, and pieces can be taken only once. */
  async #putParts(key: string, first: Buffer, rest: AsyncIterable<Buffer>): Promise<void> {
    const client = this.#client;
    const { UploadId } = await this.#write(key, () =>
      client.send(new CreateMultipartUploadCommand(this.#address(key))),
    );
    const upload = { ...this.#address(key), UploadId };
    const Parts: CompletedPart[] = [];
    const send = async (Body: Buffer): Promise<void> => {
      const PartNumber = Parts.length + 1;
      const { ETag } = await this.#write(key, () =>
        client.send(new UploadPartCommand({ ...upload, PartNumber, Body })),
      );
      Parts.push({ PartNumber, ETag });
    };
    try {
      await send(first);
      for await (const part of rest) if (part.length > 0) await send(part);
      const complete = new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } });
      await this.#write(key, () =>
        client.send(complete).catch(async (error: Error) => {
          // A repeat finds the upload gone where only the first answer was lost.
          if (error.name !== "NoSuchUpload" || !(await this.has(key))) throw error;
        }),
      );
    } catch (error) {
      await client.send(new AbortMultipartUploadCommand(upload)).catch(() => {});
      throw error;
    }
  }

  #address(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: key };
  }

  #write<T>(key: string, request: () => Promise<T>): Promise<T> {
    return this.#persist(onFolder("s3:PutObject", key), request);
  }

  async #persist<T>(permission: string, request: () => Promise<T>): Promise<T> {
    const subject = { name: `the bucket ${this.#bucket}`, permission };
    return persist(subject, this.#options.patienceSeconds, request).finally(() =>
      noteServiceClock(this.#client.config.systemClockOffset),
    );
  }
}
