import { Aws, type Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { type Code, Function as LambdaFunction, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { ENV, HANDLERS } from "../functions/settings.ts";
import { BUNDLE_MODULE } from "./names.ts";
import { allow, BUCKET_ACCESS, bucketStatements } from "./permissions.ts";

interface ConsumerProps {
  handler: keyof typeof HANDLERS;
  code: Code;
  bucket: string;
  /** The queue that it reads. */
  source: Queue;
  /** The queue that it sends to. */
  work: Queue;
  memorySize: number;
  timeout: Duration;
  maxConcurrency: number;
}

const CONSUME = ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:ChangeMessageVisibility", "sqs:GetQueueAttributes"];

/** A function that takes one message at a time from a queue, with its own role and log. */
export class Consumer extends Construct {
  readonly role: Role;

  constructor(scope: Construct, id: string, props: ConsumerProps) {
    super(scope, id);
    const { handler, code, bucket, source, work, memorySize, timeout, maxConcurrency } = props;
    const functionName = `${Aws.STACK_NAME}-${HANDLERS[handler]}`;
    const logGroup = new LogGroup(this, "Log", {
      logGroupName: `/aws/lambda/${functionName}`,
      retention: RetentionDays.ONE_MONTH,
      removalPolicy: RemovalPolicy.DESTROY,
    });

    const role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    this.role = role;
    const statements = [
      allow(["logs:CreateLogStream", "logs:PutLogEvents"], logGroup.logGroupArn),
      allow(CONSUME, source.queueArn),
      allow(["sqs:SendMessage", "sqs:TagQueue"], work.queueArn),
      ...bucketStatements(role, bucket, BUCKET_ACCESS[handler]),
    ];
    for (const statement of statements) role.addToPolicy(statement);

    const consumer = new LambdaFunction(this, "Function", {
      ...{ functionName, code, role, logGroup, memorySize, timeout },
      runtime: Runtime.NODEJS_24_X,
      handler: `${BUNDLE_MODULE}.${HANDLERS[handler]}`,
      environment: { [ENV.bucket]: bucket, [ENV.queue]: work.queueUrl },
    });
    Validations.of(consumer).acknowledge({
      id: "AwsSolutions-L1",
      reason: "The runtime is pinned to a long-term release, since a change of it can move a result's last bits.",
    });
    // Reserved concurrency would throttle instead, and each throttled delivery counts as a receive.
    consumer.addEventSourceMapping("Source", {
      eventSourceArn: source.queueArn,
      batchSize: 1,
      reportBatchItemFailures: true,
      maxConcurrency,
    });
  }
}
