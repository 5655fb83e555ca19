import { once } from "node:events";
import { createServer, request as httpRequest, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import type { TestFleet } from "./fleet.ts";

interface Answer {
  status: number;
  headers?: IncomingHttpHeaders;
  body: Buffer | string;
}

export interface Request {
  /** An SQS action such as `DeleteMessage`, or S3's method and path, as in `GET /bucket/key?query`. */
  what: string;
  headers: IncomingHttpHeaders;
  /** What an SQS request holds. */
  input: { Entries: { Id: string; MessageBody: string }[] };
  /** Passes the request on, with another input where one is given. */
  forward(input?: object): Promise<Answer>;
  /** Kills the process that sent it. */
  kill(): "hang up";
}

/** Decides the fate of one request. With no answer, it is passed on. */
export type Fault = (request: Request) => Promise<Answer | "hang up" | undefined> | Answer | "hang up" | undefined;

export const SLOW_DOWN = { status: 503, body: "<Error><Code>SlowDown</Code><Message>Slow down</Message></Error>" };
export const THROTTLED = { status: 400, body: '{"__type":"com.amazonaws.sqs#RequestThrottled","message":"Slow down"}' };

export const DENIED = { status: 403, body: "<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>" };

export const isStorage = ({ what }: Request) => what.includes("/");

async function send(url: string, method: string, headers: IncomingHttpHeaders, body: Buffer): Promise<Answer> {
  const { expect: _, ...kept } = headers;
  const outgoing = httpRequest(url, { method, headers: { ...kept, "content-length": body.length } }).end(body);
  const [response] = await once(outgoing, "response");
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

/** Stands between a process and the test's own emulator. Gives the settings that lead through it. */
export async function faultyEndpoints(fleet: TestFleet, fault: Fault, kill = () => {}) {
  const server = createServer(async (incoming, response) => {
    try {
      const { method = "GET", url, headers } = incoming;
      const body = await buffer(incoming);
      const action = headers["x-amz-target"]?.toString().split(".")[1];
      const target = (action ? fleet.env.AWS_ENDPOINT_URL_SQS : fleet.env.AWS_ENDPOINT_URL_S3) + url;
      const request: Request = {
        what: action ?? `${method} ${url}`,
        headers,
        input: action && JSON.parse(body.toString()),
        forward: (input) => send(target, method, headers, input ? Buffer.from(JSON.stringify(input)) : body),
        kill() {
          kill();
          return "hang up";
        },
      };
      const answer = (await fault(request)) ?? (await request.forward());
      if (answer === "hang up") response.destroy();
      else response.writeHead(answer.status, answer.headers).end(answer.body);
    } catch {
      // The process or the emulator has gone.
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { AWS_ENDPOINT_URL_S3: endpoint, AWS_ENDPOINT_URL_SQS: endpoint };
}

/** A worker whose requests meet `fault`, and which is replaced when it is killed. */
export async function faultyWorker(fleet: TestFleet, fault: Fault, ...flags: string[]) {
  const lives: ReturnType<TestFleet["start"]>[] = [];
  const endpoints = await faultyEndpoints(fleet, fault, () => lives.at(-1)?.child.kill("SIGKILL"));
  const start = () => {
    const life = fleet.start(["worker", "--threads", "1", ...flags], endpoints);
    lives.push(life);
    life.child.on("exit", (_, signal) => signal && !fleet.isOver() && start());
  };
  start();
  return { lives, deaths: () => lives.length - 1, log: () => lives.map(({ output }) => output.stderr).join("") };
}
