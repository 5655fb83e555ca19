import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../functions/services.ts";
import { clientConfig, noteServiceClock, serviceTime } from "../../shared-cache/aws.ts";

const HOUR = 3600_000;

/** Storage and a queue on a server that answers as `answer` says, given how many requests came before. */
async function servedBy(answer: (request: IncomingMessage, response: ServerResponse, before: number) => void) {
  let requests = 0;
  const server = createServer((request, response) => answer(request.resume(), response, requests++));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
    noteServiceClock(0);
  });
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const connection = { endpoint, region: "us-east-1", credentials: { accessKeyId: "test", secretAccessKey: "test" } };
  return { ...connect({ bucket: "b", queue: `${endpoint}/1/q`, connection }, 2), requests: () => requests };
}

const s3Error = (code: string, message = "") => `<Error><Code>${code}</Code><Message>${message}</Message></Error>`;

function signedAt({ headers }: IncomingMessage): number {
  return Date.parse(String(headers["x-amz-date"]).replace(/(....)(..)(..T..)(..)(..)/, "$1-$2-$3:$4:$5"));
}

test.each([
  ["a download", ({ store }) => store.get("k"), 403, s3Error("RequestTimeTooSkewed")],
  ["a look at an object, whose refusal has no body", ({ store }) => store.has("k"), 403, ""],
  ["the queue", ({ queue }) => queue.notice(), 403, '{"__type":"SignatureDoesNotMatch","message":"Signature expired"}'],
])("a clock that is an hour off is corrected for %s", async (name, request, status, refusal) => {
  const services = await servedBy((incoming, response) => {
    const now = Date.now() + HOUR;
    const skewed = Math.abs(signedAt(incoming) - now) > HOUR / 4;
    response.writeHead(skewed ? status : 200, { date: new Date(now).toUTCString() }).end(skewed ? refusal : "{}");
  });
  await request(services);
  expect(services.requests()).toBe(2);
  if (name !== "the queue") expect((serviceTime() - Date.now()) / HOUR).toBeCloseTo(1, 1);
});

test("a clock that cannot be corrected is named", async () => {
  const { store } = await servedBy((_, response) => {
    response.sendDate = false;
    response.writeHead(403).end(s3Error("RequestTimeTooSkewed"));
  });
  await expect(store.get("k")).rejects.toThrow(/this machine's clock is too far off/);
});

test("a request that stalls, before its answer or within it, is repeated well inside Lambda's patience", async () => {
  expect(clientConfig({ patienceSeconds: 30 }).requestHandler.socketTimeout).toBeLessThan(10_000);
  const stalls = [
    () => {},
    (response: ServerResponse) => response.writeHead(200, { "content-length": 5 }).write("wh"),
  ].map(async (stall) => {
    const { store } = await servedBy((_, response, before) => (before === 0 ? stall(response) : response.end("whole")));
    return new TextDecoder().decode(await store.get("k"));
  });
  expect(await Promise.all(stalls)).toEqual(["whole", "whole"]);
});

test("a denial is not repeated, and names the permission that AWS names", async () => {
  const message = "User: arn:aws:sts::1:assumed-role/w is not authorized to perform: kms:GenerateDataKey on resource";
  const { store, requests } = await servedBy((_, response) =>
    response.writeHead(403).end(s3Error("AccessDenied", message)),
  );
  await expect(store.put("runs/k", "")).rejects.toMatchObject({
    message: "access to the bucket b was denied. Grant kms:GenerateDataKey",
    lasting: true,
  });
  expect(requests()).toBe(1);
});
