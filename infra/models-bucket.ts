import { Aws, CfnCondition, CfnParameter, Fn, type Stack, Validations } from "aws-cdk-lib";
import { type CfnPolicy, Policy, type Role } from "aws-cdk-lib/aws-iam";
import { PARAMETERS } from "./names.ts";
import { allow } from "./permissions.ts";

/** Lets the workers read one more bucket, if the deployer names one, for studies whose models are `s3://` patterns. */
export function readModelsBucket(stack: Stack, role: Role): void {
  const { valueAsString: bucket } = new CfnParameter(stack, PARAMETERS.modelsBucket, {
    description: "A further bucket whose models the workers may read, if any",
    default: "",
  });
  const arn = `arn:${Aws.PARTITION}:s3:::${bucket}`;
  const statements = [allow(["s3:ListBucket"], arn), allow(["s3:GetObject"], `${arn}/*`)];
  const policy = new Policy(stack, "ReadModels", { roles: [role], statements });
  Validations.of(policy).acknowledge({
    id: "AwsSolutions-IAM5",
    reason: "The deployer names this bucket so that studies may use any model in it. It is only read.",
  });
  (policy.node.defaultChild as CfnPolicy).cfnOptions.condition = new CfnCondition(stack, "HasModelsBucket", {
    expression: Fn.conditionNot(Fn.conditionEquals(bucket, "")),
  });
}
