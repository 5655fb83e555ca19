import { DeleteBucketCommand, DeleteObjectsCommand, ListObjectVersionsCommand, S3Client } from "@aws-sdk/client-s3";
import { clientConfig, persist, type ServiceOptions } from "../../shared-cache/aws.ts";

function alreadyGone(error: Error): undefined {
  if (error.name !== "NoSuchBucket") throw error;
}

/** Removes buckets and what they hold. One that is gone already is no fault, so `destroy` can be run again. */
export class BucketRemover {
  readonly #client: S3Client;
  readonly #patience: number;

  constructor(options: ServiceOptions) {
    this.#client = new S3Client({ ...clientConfig(options), forcePathStyle: true });
    this.#patience = options.patienceSeconds;
  }

  async empty(bucket: string): Promise<void> {
    while (await this.#persist(bucket, () => this.#deletePage(bucket)));
  }

  async remove(Bucket: string): Promise<void> {
    await this.#persist(Bucket, () => this.#client.send(new DeleteBucketCommand({ Bucket })));
  }

  /** By version, in case the bucket's owner has turned versioning on. Returns how many it deleted. */
  async #deletePage(Bucket: string): Promise<number> {
    const { Versions = [], DeleteMarkers = [] } = await this.#client.send(new ListObjectVersionsCommand({ Bucket }));
    const Objects = [...Versions, ...DeleteMarkers].map(({ Key, VersionId }) => ({ Key, VersionId }));
    if (Objects.length === 0) return 0;
    const { Errors } = await this.#client.send(new DeleteObjectsCommand({ Bucket, Delete: { Objects, Quiet: true } }));
    if (!Errors?.length) return Objects.length;
    const [{ Key, Code, Message }] = Errors;
    throw Object.assign(new Error(`${Key} was not deleted (${Message})`), { name: Code });
  }

  #persist<T>(bucket: string, request: () => Promise<T>): Promise<T | undefined> {
    return persist({ name: `the bucket ${bucket}` }, this.#patience, () => request().catch(alreadyGone));
  }
}
