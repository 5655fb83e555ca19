import { readFileSync } from "node:fs";
import { Template } from "aws-cdk-lib/assertions";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { expect, test } from "vitest";
import { defineStacks, synthesize } from "../../infra/app.ts";

const shipped = (kind) => JSON.parse(readFileSync(`infra/${kind}.template.json`, "utf8"));
const [storage, fleet] = [shipped("storage"), shipped("fleet")];
const resources = (template, type) => Object.values(Template.fromJSON(template).findResources(`AWS::${type}`));
const properties = (template, type) => resources(template, type).map((resource) => resource.Properties);
const target = (reference) => fleet.Resources[reference.Ref ?? reference["Fn::GetAtt"][0]].Properties;
const byDefault = (value) => value["Fn::If"]?.[1] ?? fleet.Parameters[value.Ref]?.Default ?? value;
const { [Object.keys(fleet.Resources).find((id) => id.startsWith("ReadModels"))]: readModels, ...standing } =
  fleet.Resources;
/** The policies of every deployment. */
const policies = (type) =>
  Object.values(standing).flatMap(({ Type, Properties }) => (Type === `AWS::${type}` ? Properties : []));
const mappings = properties(fleet, "Lambda::EventSourceMapping");

test("the stacks pass cdk-nag, and the templates are current (else: npm run stack)", () => {
  const stacks = defineStacks();
  expect(synthesize(stacks.storage)).toEqual(storage);
  expect(synthesize(stacks.fleet)).toEqual(fleet);
});

test("a finding of cdk-nag stops the synthesis", () => {
  const stacks = defineStacks();
  new Bucket(stacks.storage, "Careless");
  expect(() => synthesize(stacks.storage)).toThrow(/Careless/);
});

test("the templates need no bootstrap, and fit in a request", () => {
  for (const text of [storage, fleet].map((template) => JSON.stringify(template))) {
    expect(text).not.toMatch(/cdk-bootstrap|Custom::/);
    expect(text.length).toBeLessThan(51_200);
  }
});

test("the buckets are private and encrypted, and results outlive their stack", () => {
  const buckets = properties(storage, "S3::Bucket");
  expect(buckets).toHaveLength(2);
  for (const bucket of buckets) {
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(JSON.stringify(bucket.BucketEncryption)).toContain("AES256");
  }
  expect(storage.Resources[storage.Outputs.ResultsBucket.Value.Ref].DeletionPolicy).toBe("RetainExceptOnCreate");
});

test("the defaults fit a new account", () => {
  const concurrency = mappings.map((mapping) => byDefault(mapping.ScalingConfig.MaximumConcurrency));
  expect(concurrency[0] + concurrency[1]).toBeLessThanOrEqual(10);
  for (const lambda of properties(fleet, "Lambda::Function")) {
    expect(byDefault(lambda.MemorySize)).toBeLessThanOrEqual(3008);
    expect(lambda.ReservedConcurrentExecutions).toBeUndefined();
  }
});

test("each queue has a consumer that ends before its message comes again, and whose log expires", () => {
  expect(mappings.map((mapping) => target(mapping.FunctionName).Handler)).toEqual(["index.work", "index.deadLetters"]);
  for (const mapping of mappings) {
    const lambda = target(mapping.FunctionName);
    expect(lambda.Runtime).toBe("nodejs24.x");
    expect(lambda.Timeout).toBeLessThan(target(mapping.EventSourceArn).VisibilityTimeout);
    expect(mapping.FunctionResponseTypes).toEqual(["ReportBatchItemFailures"]);
    expect(target(lambda.LoggingConfig.LogGroup).RetentionInDays).toBe(30);
  }
});

test("dead letters go to the second queue, and set off the alarm", () => {
  const [work, dead] = mappings.map((mapping) => target(mapping.EventSourceArn));
  expect(target(work.RedrivePolicy.deadLetterTargetArn)).toBe(dead);
  expect(work.RedrivePolicy.maxReceiveCount).toBeGreaterThanOrEqual(5);
  const [alarm] = properties(fleet, "CloudWatch::Alarm");
  expect(target(alarm.Dimensions[0].Value)).toBe(dead);
  expect(alarm).toMatchObject({ MetricName: "NumberOfMessagesReceived", Statistic: "Sum", Threshold: 1 });
});

test("no grant has a wildcard for an action or a whole resource, and no function can change an input", () => {
  const statements = (type) => policies(type).flatMap((policy) => policy.PolicyDocument.Statement);
  for (const { Action, Resource } of [...statements("IAM::Policy"), ...statements("IAM::ManagedPolicy")]) {
    expect(String(Action)).not.toContain("*");
    expect(JSON.stringify(Resource)).not.toMatch(/^"\*"$|"\*"[,\]]|Bucket"},"\/\*"/);
  }
  const changes = statements("IAM::Policy").filter(({ Action }) => /s3:(Put|Delete)/.test(String(Action)));
  expect(changes).not.toHaveLength(0);
  expect(JSON.stringify(changes)).not.toContain("inputs/");
});

test("both functions and a submitter may send to the work queue, and to no other", () => {
  for (const policy of [...policies("IAM::Policy"), ...policies("IAM::ManagedPolicy")]) {
    const sends = policy.PolicyDocument.Statement.filter(({ Action }) => Action.includes("sqs:SendMessage"));
    expect(sends.map(({ Resource }) => Resource)).toEqual([mappings[0].EventSourceArn]);
  }
});

test("workers may read a bucket of models only where one is named, and may not change it", () => {
  expect(fleet.Conditions[readModels.Condition]).toEqual({
    "Fn::Not": [{ "Fn::Equals": [{ Ref: "ModelsBucket" }, ""] }],
  });
  expect(readModels.Properties.PolicyDocument.Statement.map(({ Action }) => Action)).toEqual([
    "s3:ListBucket",
    "s3:GetObject",
  ]);
});
