import {
  type BucketLocationConstraint,
  CreateBucketCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import { clientConfig, persist, type ServiceOptions, statusOf } from "./aws.ts";
import type { ObjectStore } from "./store.ts";

/** Larger objects go up in parts of this size, which every S3-compatible store takes. */
const PART_BYTES = 8 * 2 ** 20;

function noSuchKey(error: Error): undefined {
  if (statusOf(error) !== 404 || error.name === "NoSuchBucket") throw error;
}

export class S3Store implements ObjectStore {
  readonly #client: S3Client;
  readonly #bucket: string;
  readonly #patience: number;

  constructor(bucket: string, { connection, patienceSeconds }: ServiceOptions) {
    this.#bucket = bucket;
    this.#patience = patienceSeconds;
    this.#client = new S3Client({
      ...clientConfig(connection),
      // An endpoint can also come from a profile, unseen here. AWS takes both styles, and other stores only this one.
      forcePathStyle: true,
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
    });
  }

  get(key: string): Promise<Uint8Array | undefined> {
    return this.#persist(async () => {
      const object = await this.#client.send(new GetObjectCommand(this.#address(key))).catch(noSuchKey);
      return object?.Body?.transformToByteArray();
    });
  }

  async has(key: string): Promise<boolean> {
    const head = new HeadObjectCommand(this.#address(key));
    return (await this.#persist(() => this.#client.send(head).catch(noSuchKey))) !== undefined;
  }

  async put(key: string, content: Uint8Array | string): Promise<void> {
    const params = { ...this.#address(key), Body: typeof content === "string" ? Buffer.from(content) : content };
    await this.#persist<unknown>(() =>
      params.Body.length > PART_BYTES
        ? new Upload({ client: this.#client, params, partSize: PART_BYTES }).done()
        : this.#client.send(new PutObjectCommand(params)),
    );
  }

  async list(prefix: string, after?: string): Promise<string[]> {
    const keys: string[] = [];
    let token: string | undefined;
    do {
      const from = token ? { ContinuationToken: token } : { StartAfter: after };
      const command = new ListObjectsV2Command({ Bucket: this.#bucket, Prefix: prefix, ...from });
      const page = await this.#persist(() => this.#client.send(command));
      for (const { Key } of page.Contents ?? []) keys.push(Key as string);
      token = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (token);
    return keys;
  }

  async delete(key: string): Promise<void> {
    await this.#persist(() => this.#client.send(new DeleteObjectCommand(this.#address(key))));
  }

  /** Makes the bucket, unless it is there. */
  async create(): Promise<void> {
    await this.#persist(async () => {
      const region = (await this.#client.config.region()) as BucketLocationConstraint | "us-east-1";
      const place = region === "us-east-1" ? undefined : { LocationConstraint: region };
      await this.#client
        .send(new CreateBucketCommand({ Bucket: this.#bucket, CreateBucketConfiguration: place }))
        .catch((error: Error) => {
          if (error.name !== "BucketAlreadyOwnedByYou") throw error;
        });
    });
  }

  #address(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: key };
  }

  #persist<T>(request: () => Promise<T>): Promise<T> {
    return persist(`the bucket ${this.#bucket}`, this.#patience, request);
  }
}
