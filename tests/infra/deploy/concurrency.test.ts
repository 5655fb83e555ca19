import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { checkConcurrency } from "../../../infra/deploy/concurrency.ts";

async function account(status: number, answer: object, headers = {}) {
  const server = createServer((_, response) => response.writeHead(status, headers).end(JSON.stringify(answer)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  const credentials = { accessKeyId: "test", secretAccessKey: "test" };
  return { connection: { endpoint, region: "us-east-1", credentials }, patienceSeconds: 1 };
}

test("more workers than the account may run are refused, with the most that would do", async () => {
  const fresh = await account(200, { AccountLimit: { ConcurrentExecutions: 50, UnreservedConcurrentExecutions: 10 } });
  expect(await checkConcurrency(8, fresh)).toBeUndefined();
  await expect(checkConcurrency(9, fresh)).rejects.toThrow(/has 10 unreserved.*Give --workers 8, or ask AWS/);
});

test("a deployer who may not read the quota is warned", async () => {
  const denied = await account(403, { Message: "no" }, { "x-amzn-errortype": "AccessDeniedException" });
  expect(await checkConcurrency(100, denied)).toMatch(/not checked.*Grant lambda:GetAccountSettings/);
});
