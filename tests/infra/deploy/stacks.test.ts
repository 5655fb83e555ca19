import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { ManagedStack } from "../../../infra/deploy/stacks.ts";

const TEMPLATE = JSON.stringify({ Parameters: { Memory: {}, Workers: {}, AlarmEmail: {} } });

function xml(value) {
  if (Array.isArray(value)) return value.map((member) => xml({ member })).join("");
  if (typeof value !== "object") return value;
  return Object.entries(value)
    .map(([tag, inner]) => `<${tag}>${xml(inner)}</${tag}>`)
    .join("");
}

const refusal = (Message, Code = "ValidationError") => ({ Error: { Code, Message } });
const absent = ["DescribeStacks", refusal("Stack with id lab does not exist")];
const is = (StackStatus, more = {}) => [
  "DescribeStacks",
  { Stacks: [{ StackStatus, Description: "ours", Outputs: [{ OutputKey: "Bucket", OutputValue: "b" }], ...more }] },
];
const event = (LogicalResourceId, ResourceStatus, ResourceStatusReason = "") => ({
  ...{ LogicalResourceId, ResourceStatus, ResourceStatusReason },
  ResourceType: LogicalResourceId === "lab" ? "AWS::CloudFormation::Stack" : "AWS::Lambda::Function",
});

/** A stack on a CloudFormation that expects exactly these calls, each with its answer. */
async function scripted(...script) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push(Object.fromEntries(new URLSearchParams(await text(request))));
    const [action, answer = {}] = script[requests.length - 1] ?? ["", refusal("a call too many")];
    response.statusCode = answer.Error ? 400 : 200;
    response.end(xml(answer.Error ? { ErrorResponse: answer } : { Response: { [`${action}Result`]: answer } }));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
    expect(requests.map(({ Action }) => Action)).toEqual(script.map(([action]) => action));
  });
  const connection = {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    region: "us-east-1",
    credentials: { accessKeyId: "test", secretAccessKey: "test" },
  };
  return { stack: new ManagedStack("lab", "ours", { connection, patienceSeconds: 5 }), requests };
}

test("a new stack is created and waited for, and a throttled request is repeated as the same one", async () => {
  const { stack, requests } = await scripted(
    absent,
    ["CreateStack", refusal("Rate exceeded", "Throttling")],
    ["CreateStack"],
    is("CREATE_IN_PROGRESS"),
    is("CREATE_COMPLETE"),
  );
  expect(await stack.apply(TEMPLATE, {})).toEqual({ change: "created", outputs: { Bucket: "b" } });
  expect(requests[2].ClientRequestToken).toBeDefined();
  expect(requests[2]).toEqual(requests[1]);
});

test("an update waits its turn, keeps what is not given, and drops what the template no longer takes", async () => {
  const Parameters = Object.entries({ Memory: "2048", AlarmEmail: "a@example.com", Gone: "1" }).map(
    ([ParameterKey, ParameterValue]) => ({ ParameterKey, ParameterValue }),
  );
  const { stack, requests } = await scripted(
    is("UPDATE_ROLLBACK_IN_PROGRESS"),
    is("UPDATE_ROLLBACK_COMPLETE", { Parameters }),
    ["UpdateStack"],
    is("UPDATE_COMPLETE_CLEANUP_IN_PROGRESS"),
    is("UPDATE_COMPLETE"),
  );
  expect((await stack.apply(TEMPLATE, { Memory: undefined, Workers: "50", AlarmEmail: "" })).change).toBe("updated");
  const sent = Object.entries(requests[2]).flatMap(([key, value]) => (key.startsWith("Parameters") ? value : []));
  expect(sent).toEqual(["Memory", "2048", "Workers", "50", "AlarmEmail", ""]);
});

test("nothing to change is no fault", async () => {
  const { stack } = await scripted(is("CREATE_COMPLETE"), ["UpdateStack", refusal("No updates are to be performed.")]);
  expect(await stack.apply(TEMPLATE, {})).toEqual({ change: "unchanged", outputs: { Bucket: "b" } });
});

test("a failure is told by its first cause in this operation, with a remedy", async () => {
  const newest = [event("lab", "UPDATE_ROLLBACK_COMPLETE"), event("lab", "UPDATE_ROLLBACK_IN_PROGRESS", "Some failed")];
  const older = [
    event("Work", "UPDATE_FAILED", "'MemorySize' value failed to satisfy constraint."),
    event("DeadLetters", "UPDATE_FAILED", "Resource update cancelled"),
    event("lab", "UPDATE_IN_PROGRESS", "User Initiated"),
    event("Work", "UPDATE_FAILED", "An earlier fault"),
  ];
  const { stack } = await scripted(
    is("CREATE_COMPLETE"),
    ["UpdateStack"],
    is("UPDATE_ROLLBACK_COMPLETE"),
    ["DescribeStackEvents", { StackEvents: newest, NextToken: "more" }],
    ["DescribeStackEvents", { StackEvents: older, NextToken: "more" }],
  );
  await expect(stack.apply(TEMPLATE, { Memory: "10240" })).rejects.toThrow(
    /^the stack lab could not be updated, and is now UPDATE_ROLLBACK_COMPLETE\. Work: 'MemorySize'.*lower --memory/,
  );
});

test("a stack whose creation failed is replaced", async () => {
  const { stack } = await scripted(
    ...[is("ROLLBACK_COMPLETE"), ["DeleteStack"], is("DELETE_IN_PROGRESS"), absent],
    ...[["CreateStack"], is("CREATE_COMPLETE")],
  );
  expect((await stack.apply(TEMPLATE, {})).change).toBe("created");
});

test("a deletion that fails says why", async () => {
  const StackEvents = [event("Role", "DELETE_FAILED", "You are not authorized"), event("lab", "DELETE_IN_PROGRESS")];
  const { stack } = await scripted(["DeleteStack"], is("DELETE_FAILED"), ["DescribeStackEvents", { StackEvents }]);
  await expect(stack.remove()).rejects.toThrow(/could not be deleted.*Role: You are not authorized.*permissions/);
});

test("another's stack is left alone, even a failed one", async () => {
  const { stack } = await scripted(is("ROLLBACK_COMPLETE", { Description: "a web shop" }));
  await expect(stack.apply(TEMPLATE, {})).rejects.toThrow("the stack lab is not one that deploy makes");
});
