import { CfnOutput, Duration, RemovalPolicy, Stack, type StackProps, Validations } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { BUCKETS } from "./names.ts";

/** The buckets have a stack of their own, so that results outlive the fleet and the next one finds them. */
export class StorageStack extends Stack {
  constructor(scope: Construct, id: string, props: StackProps) {
    super(scope, id, props);
    const results = this.#bucket("Results", RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE);
    const code = this.#bucket("Code", RemovalPolicy.DESTROY);
    new CfnOutput(this, BUCKETS.results, { value: results.bucketName });
    new CfnOutput(this, BUCKETS.code, { value: code.bucketName });
  }

  #bucket(id: string, removalPolicy: RemovalPolicy): Bucket {
    const bucket = new Bucket(this, id, {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      // A killed process leaves parts, which are billed but not listed.
      lifecycleRules: [{ abortIncompleteMultipartUploadAfter: Duration.days(1) }],
      removalPolicy,
    });
    Validations.of(bucket).acknowledge({
      id: "AwsSolutions-S1",
      reason: "Only the account's own roles reach the bucket. CloudTrail data events can audit them where needed.",
    });
    return bucket;
  }
}
