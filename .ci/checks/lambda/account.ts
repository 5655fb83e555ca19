import { execFileSync, spawnSync } from "node:child_process";

type Keys = { AWS_ACCESS_KEY_ID?: string; AWS_SECRET_ACCESS_KEY?: string };

const { AWS_ENDPOINT_URL = "", INSTALLED_COMMAND = "" } = process.env;
if (!AWS_ENDPOINT_URL.startsWith("https://127.0.0.1:")) throw new Error("run this through .ci/checks/lambda.sh");

/** A request by the account's owner, to a service for which the project has no client. */
export function request(service: string, path: string, ...curlFlags: string[]): string {
  const signed = ["--aws-sigv4", `aws:amz:us-east-1:${service}`, "--user", "test:test"];
  const flags = ["--silent", "--fail-with-body", "--noproxy", "*", ...signed, ...curlFlags];
  return execFileSync("curl", [...flags, AWS_ENDPOINT_URL + path], { encoding: "utf8" });
}

export function iam(Action: string, fields: Record<string, string>): string {
  return request("iam", "/", "--data", String(new URLSearchParams({ Action, Version: "2010-05-08", ...fields })));
}

/** On AWS sqs:SendMessage covers batches. ministack wants an action for them that AWS does not have. */
export function allowBatchSends(): void {
  const Statement = [{ Effect: "Allow", Action: "sqs:SendMessageBatch", Resource: "arn:aws:sqs:*:*:isofleet-work" }];
  const policy = { PolicyName: "batches", PolicyDocument: JSON.stringify({ Version: "2012-10-17", Statement }) };
  for (const kind of ["User", "Role"]) {
    for (const [, name] of iam(`List${kind}s`, {}).matchAll(new RegExp(`<${kind}Name>(.*?)<`, "g"))) {
      iam(`Put${kind}Policy`, { [`${kind}Name`]: name, ...policy });
    }
  }
}

/** Lets a function take messages, or stops it. */
export function enableFunction(name: string, Enabled: boolean): void {
  const path = "/2015-03-31/event-source-mappings/";
  const [{ UUID }] = JSON.parse(request("lambda", `${path}?FunctionName=${name}`)).EventSourceMappings;
  request("lambda", path + UUID, "--request", "PUT", "--json", JSON.stringify({ Enabled }));
}

/** A new user, who may do nothing yet. */
export function createUser(UserName: string): Keys {
  iam("CreateUser", { UserName });
  const answer = iam("CreateAccessKey", { UserName });
  const field = (name: string): string | undefined => answer.match(`<${name}>(.*?)<`)?.[1];
  return { AWS_ACCESS_KEY_ID: field("AccessKeyId"), AWS_SECRET_ACCESS_KEY: field("SecretAccessKey") };
}

/** Runs the installed command as a user. */
export function isofleet(keys: Keys, ...args: string[]): { status: number | null; stdout: string; stderr: string } {
  const env = { ...process.env, ...keys };
  return spawnSync(process.execPath, [INSTALLED_COMMAND, ...args], { env, encoding: "utf8", timeout: 240_000 });
}
