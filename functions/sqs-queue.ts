import {
  ChangeMessageVisibilityCommand,
  CreateQueueCommand,
  DeleteMessageCommand,
  GetQueueAttributesCommand,
  GetQueueUrlCommand,
  ListQueueTagsCommand,
  type QueueAttributeName,
  ReceiveMessageCommand,
  SendMessageBatchCommand,
  SetQueueAttributesCommand,
  SQSClient,
  TagQueueCommand,
} from "@aws-sdk/client-sqs";
import { clientConfig, persist, type ServiceOptions } from "../shared-cache/aws.ts";
import { inParallel } from "./parallel.ts";
import { type Delivery, type Queue, type QueueDepth, SEND_BATCH } from "./queue.ts";
import { MAX_RECEIVE_COUNT, RETENTION_SECONDS } from "./settings.ts";

type Attributes = Partial<Record<QueueAttributeName, string>>;

const NOTICE_TAG = "isofleet:notice";
const TAG_LENGTH = 256;

export class SqsQueue implements Queue {
  readonly #client: SQSClient;
  readonly #name: string;
  readonly #patience: number;
  #url?: string;

  constructor(nameOrUrl: string, options: ServiceOptions) {
    this.#name = nameOrUrl.slice(nameOrUrl.lastIndexOf("/") + 1);
    this.#url = /^https?:\/\//i.test(nameOrUrl) ? nameOrUrl : undefined;
    this.#patience = options.patienceSeconds;
    // Emulators put hosts in their queues' URLs at which they cannot be reached.
    this.#client = new SQSClient({ ...clientConfig(options), useQueueUrlAsEndpoint: false });
  }

  async send(bodies: string[]): Promise<void> {
    const batches = Array.from({ length: Math.ceil(bodies.length / SEND_BATCH) }, (_, batch) =>
      bodies.slice(batch * SEND_BATCH, (batch + 1) * SEND_BATCH),
    );
    await inParallel(batches, (batch) => this.#sendBatch(batch));
  }

  receive(leaseSeconds: number, waitSeconds: number): Promise<Delivery | undefined> {
    return this.#persist("ReceiveMessage", async (QueueUrl) => {
      const command = new ReceiveMessageCommand({
        QueueUrl,
        VisibilityTimeout: leaseSeconds,
        WaitTimeSeconds: waitSeconds,
        MessageSystemAttributeNames: ["ApproximateReceiveCount"],
      });
      const answer = await this.#client.send(command);
      if (!answer.Messages?.length) return undefined;
      const [{ Body = "", ReceiptHandle = "", Attributes }] = answer.Messages;
      return { body: Body, receipt: ReceiptHandle, receives: Number(Attributes?.ApproximateReceiveCount ?? 1) };
    });
  }

  async lease({ receipt }: Delivery, seconds: number): Promise<void> {
    const change = { ReceiptHandle: receipt, VisibilityTimeout: seconds };
    await this.#persist("ChangeMessageVisibility", (QueueUrl) =>
      this.#client.send(new ChangeMessageVisibilityCommand({ QueueUrl, ...change })),
    );
  }

  async delete({ receipt }: Delivery): Promise<void> {
    await this.#persist("DeleteMessage", (QueueUrl) =>
      this.#client.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle: receipt })),
    );
  }

  async depth(): Promise<QueueDepth> {
    const counts = await this.#attributes("ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible");
    return {
      waiting: Number(counts.ApproximateNumberOfMessages),
      taken: Number(counts.ApproximateNumberOfMessagesNotVisible),
    };
  }

  /** A tag takes only letters, digits, spaces and a few signs. */
  async setNotice(text: string): Promise<void> {
    const Tags = { [NOTICE_TAG]: text.replace(/[^\w .:/=+@-]/g, "").slice(0, TAG_LENGTH) };
    await this.#persist("TagQueue", (QueueUrl) => this.#client.send(new TagQueueCommand({ QueueUrl, Tags })));
  }

  async notice(): Promise<string | undefined> {
    const { Tags } = await this.#persist("ListQueueTags", (QueueUrl) =>
      this.#client.send(new ListQueueTagsCommand({ QueueUrl })),
    );
    return Tags?.[NOTICE_TAG];
  }

  /** Makes the queue, or sets right the one that is there. Messages received too often go to `deadLetters`. */
  async create(deadLetters?: SqsQueue): Promise<void> {
    const Attributes: Attributes = { MessageRetentionPeriod: String(RETENTION_SECONDS) };
    if (deadLetters) {
      const { QueueArn } = await deadLetters.#attributes("QueueArn");
      Attributes.RedrivePolicy = JSON.stringify({ deadLetterTargetArn: QueueArn, maxReceiveCount: MAX_RECEIVE_COUNT });
    }
    const create = new CreateQueueCommand({ QueueName: this.#name });
    this.#url = (await this.#request("CreateQueue", () => this.#client.send(create))).QueueUrl;
    await this.#persist("SetQueueAttributes", (QueueUrl) =>
      this.#client.send(new SetQueueAttributesCommand({ QueueUrl, Attributes })),
    );
  }

  /** A batch can fail in part under a status that says success. Only what failed is sent again. */
  async #sendBatch(bodies: string[]): Promise<void> {
    let Entries = bodies.map((MessageBody, index) => ({ Id: String(index), MessageBody }));
    await this.#persist("SendMessage", async (QueueUrl) => {
      const { Failed = [] } = await this.#client.send(new SendMessageBatchCommand({ QueueUrl, Entries }));
      Entries = Entries.filter(({ Id }) => Failed.some((entry) => entry.Id === Id));
      if (Entries.length === 0) return;
      const [{ Code, SenderFault }] = Failed;
      const $metadata = { httpStatusCode: SenderFault ? 400 : 500 };
      throw Object.assign(new Error(`a message was refused with ${Code}`), { name: Code, $metadata });
    });
  }

  async #attributes(...AttributeNames: QueueAttributeName[]): Promise<Attributes> {
    const answer = await this.#persist("GetQueueAttributes", (QueueUrl) =>
      this.#client.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames })),
    );
    return answer.Attributes ?? {};
  }

  async #persist<T>(action: string, request: (url: string) => Promise<T>): Promise<T> {
    const find = new GetQueueUrlCommand({ QueueName: this.#name });
    this.#url ??= (await this.#request("GetQueueUrl", () => this.#client.send(find))).QueueUrl;
    return this.#request(action, () => request(this.#url as string));
  }

  #request<T>(action: string, request: () => Promise<T>): Promise<T> {
    return persist({ name: `the queue ${this.#name}`, permission: `sqs:${action}` }, this.#patience, request);
  }
}
