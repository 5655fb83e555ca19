import { Aws, Validations } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { Construct } from "constructs";
import { PREFIX } from "../functions/settings.ts";

/** The starts of the keys that a party may read, write and delete. */
interface BucketAccess {
  read: string[];
  write: string[];
  remove?: string[];
}

const { inputs, models, plans, fits, runs, rejected } = PREFIX;
const attempts = `${runs}*/attempts/`;

export const BUCKET_ACCESS = {
  work: { read: [inputs, models, plans, fits, runs], write: [plans, fits, runs, rejected], remove: [attempts] },
  deadLetters: { read: [runs], write: [runs, rejected], remove: [attempts] },
  submitter: { read: [inputs, models, fits, runs], write: [inputs, models, fits, runs] },
} satisfies Record<string, BucketAccess>;

export const allow = (actions: string[], ...resources: string[]): PolicyStatement =>
  new PolicyStatement({ actions, resources });

/** The statements for `holder`, a role or a policy, whose only wildcards are acknowledged here. */
export function bucketStatements(holder: Construct, bucket: string, access: BucketAccess): PolicyStatement[] {
  const arn = `arn:${Aws.PARTITION}:s3:::${bucket}`;
  const under = (prefixes: string[]): string[] => prefixes.map((prefix) => `${arn}/${prefix}*`);
  const { read, write, remove } = access;
  Validations.of(holder).acknowledge({
    id: "AwsSolutions-IAM5",
    reason: "Keys hold hashes and the ids of runs, so access is by prefix, in one bucket. No action is a wildcard.",
  });
  return [
    // With no condition on the prefix: S3 says that a key is missing only to those who may list the bucket.
    allow(["s3:ListBucket"], arn),
    allow(["s3:GetObject"], ...under(read)),
    allow(["s3:PutObject", "s3:AbortMultipartUpload"], ...under(write)),
    ...(remove ? [allow(["s3:DeleteObject"], ...under(remove))] : []),
  ];
}
