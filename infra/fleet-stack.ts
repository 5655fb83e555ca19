import { Aws, CfnCondition, CfnOutput, CfnParameter, Duration, Fn, Stack, type StackProps, Token } from "aws-cdk-lib";
import { ManagedPolicy } from "aws-cdk-lib/aws-iam";
import { Code } from "aws-cdk-lib/aws-lambda";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { Queue, QueueEncryption, type QueueProps } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import {
  DEFAULT_WORKER_MEMORY_MB,
  deadLetterQueueOf,
  MAX_RECEIVE_COUNT,
  RETENTION_SECONDS,
  STACK_OUTPUTS,
} from "../functions/settings.ts";
import { alarmOnDeadLetters } from "./alarm.ts";
import { Consumer } from "./consumer.ts";
import { readModelsBucket } from "./models-bucket.ts";
import { BUCKETS, MEMORY_MB, PARAMETERS, SUBMITTER_POLICY_OUTPUT, WORKERS } from "./names.ts";
import { allow, BUCKET_ACCESS, bucketStatements } from "./permissions.ts";

const WORK_TIMEOUT = Duration.minutes(15);
const DEAD_LETTER_TIMEOUT = Duration.minutes(2);

export class FleetStack extends Stack {
  constructor(scope: Construct, id: string, props: StackProps) {
    super(scope, id, props);
    const bucket = this.#text(BUCKETS.results, "The bucket of inputs, plans and results");
    const code = Code.fromBucket(
      Bucket.fromBucketName(this, "Code", this.#text(BUCKETS.code, "The bucket of the Lambda bundle")),
      this.#text(PARAMETERS.codeKey, "The key of the Lambda bundle"),
    );
    const memory = this.#number(PARAMETERS.memory, "A worker's memory in MB", {
      ...MEMORY_MB,
      default: DEFAULT_WORKER_MEMORY_MB,
    });

    const queueName = `${Aws.STACK_NAME}-work`;
    const deadLetters = this.#queue("DeadQueue", DEAD_LETTER_TIMEOUT, { queueName: deadLetterQueueOf(queueName) });
    const work = this.#queue("WorkQueue", WORK_TIMEOUT, {
      queueName,
      deadLetterQueue: { queue: deadLetters, maxReceiveCount: MAX_RECEIVE_COUNT },
    });

    const workers = this.#number(PARAMETERS.workers, "The most workers that run at once", WORKERS);
    const { role } = new Consumer(this, "Work", {
      ...{ handler: "work", source: work, work, code, bucket },
      ...{ memorySize: memory.valueAsNumber, timeout: WORK_TIMEOUT, maxConcurrency: this.#workers(workers) },
    });
    new Consumer(this, "DeadLetters", {
      ...{ handler: "deadLetters", source: deadLetters, work, code, bucket },
      ...{ memorySize: 1024, timeout: DEAD_LETTER_TIMEOUT, maxConcurrency: WORKERS.least },
    });
    alarmOnDeadLetters(this, deadLetters);
    readModelsBucket(this, role);

    const submitter = new ManagedPolicy(this, "Submitter", { description: "Submit, follow and fetch isofleet runs" });
    submitter.addStatements(
      allow(
        ["cloudformation:DescribeStacks"],
        this.formatArn({ service: "cloudformation", resource: `stack/${Aws.STACK_NAME}/*` }),
      ),
      allow(["sqs:SendMessage", "sqs:ListQueueTags"], work.queueArn),
      allow(["sqs:GetQueueUrl", "sqs:GetQueueAttributes"], work.queueArn, deadLetters.queueArn),
      ...bucketStatements(submitter, bucket, BUCKET_ACCESS.submitter),
    );

    new CfnOutput(this, STACK_OUTPUTS.bucket, { value: bucket });
    new CfnOutput(this, STACK_OUTPUTS.queue, { value: work.queueUrl });
    new CfnOutput(this, STACK_OUTPUTS.workerMemory, { value: memory.valueAsString });
    new CfnOutput(this, STACK_OUTPUTS.workers, { value: workers.valueAsString });
    new CfnOutput(this, SUBMITTER_POLICY_OUTPUT, { value: submitter.managedPolicyArn });
  }

  #text(name: string, description: string): string {
    return new CfnParameter(this, name, { description }).valueAsString;
  }

  #number(name: string, description: string, range: { least: number; most: number; default: number }): CfnParameter {
    const { least: minValue, most: maxValue } = range;
    return new CfnParameter(this, name, { type: "Number", description, minValue, maxValue, default: range.default });
  }

  /** The default is written out, because ministack leaves a parameter as text here and then polls no queue. */
  #workers({ value }: CfnParameter): number {
    const usual = new CfnCondition(this, "UsualWorkers", {
      expression: Fn.conditionEquals(value, `${WORKERS.default}`),
    });
    return Token.asNumber(Fn.conditionIf(usual.logicalId, WORKERS.default, value));
  }

  #queue(id: string, consumerTimeout: Duration, props: QueueProps): Queue {
    return new Queue(this, id, {
      ...props,
      // AWS advises six timeouts, for throttled functions. The cap on concurrency keeps these from that.
      visibilityTimeout: consumerTimeout.plus(Duration.minutes(1)),
      retentionPeriod: Duration.seconds(RETENTION_SECONDS),
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
    });
  }
}
