import { join } from "node:path";
import { onTestFinished } from "vitest";
import { endOf, type Fleet } from "../../functions/client/fleet.ts";
import { startRetry, startRun } from "../../functions/client/start.ts";
import { Watch } from "../../functions/client/watch.ts";
import { Dispatcher } from "../../functions/dispatcher.ts";
import type { Delivery } from "../../functions/queue.ts";
import type { End } from "../../functions/run/records.ts";
import type { Round } from "../../functions/run/round.ts";
import { connect } from "../../functions/services.ts";
import { Meter } from "../../functions/usage.ts";
import type { Times } from "../../functions/workbench.ts";
import { openStudy } from "../../runner/open-study.ts";
import { type Fault, faultyEndpoints } from "./faults.ts";
import { testFleet } from "./fleet.ts";

interface WorkerOptions {
  fault?: Fault;
  memoryMb?: number;
  times?(): Times;
}

/** A fleet whose client and workers run in this process, one message at a time, so that no lease is waited out. */
export async function steppedFleet(folder: string) {
  const fleet = await testFleet(folder);
  const { ISOFLEET_BUCKET: bucket, ISOFLEET_QUEUE: queue } = fleet.env;
  const client = (workerMemoryMb = 3008): Fleet => ({
    ...{ bucket, queue, workerMemoryMb },
    services: fleet,
    meter: new Meter(fleet),
  });

  /** One that is killed loses its connections and starts afresh, and so leaves what a dead process would. */
  async function worker({ fault = () => undefined, memoryMb = 3008, times }: WorkerOptions = {}) {
    const state = { dead: false, deaths: 0, tasks: [] as string[], requests: [] as string[], log: [] as string[] };
    const { AWS_ENDPOINT_URL_S3: endpoint } = await faultyEndpoints(
      fleet,
      (request) => {
        if (state.dead) return "hang up";
        state.requests.push(request.what);
        return fault(request);
      },
      () => {
        state.deaths += Number(!state.dead);
        state.dead = true;
      },
    );
    const credentials = { accessKeyId: fleet.env.AWS_ACCESS_KEY_ID, secretAccessKey: fleet.env.AWS_SECRET_ACCESS_KEY };
    const services = connect({ bucket, queue, connection: { endpoint, region: "us-east-1", credentials } }, 0);
    const start = () => new Dispatcher(services, { memoryMb, threads: 1, log: (line) => state.log.push(line) });
    let dispatcher = start();
    onTestFinished(() => dispatcher.close());

    /** Handles a message as a Lambda function does. False where there is none. */
    async function step(): Promise<boolean> {
      for (const source of [fleet.queue, fleet.deadLetters]) {
        const delivery: Delivery | undefined = await source.receive(600, 0);
        if (!delivery) continue;
        if (state.dead) {
          await dispatcher.close();
          [dispatcher, state.dead] = [start(), false];
        }
        state.tasks.push(JSON.parse(delivery.body).task.kind);
        await (source === fleet.queue ? dispatcher.work(delivery, times?.()) : dispatcher.deadLetter(delivery)).then(
          () => source.delete(delivery),
          () => source.lease(delivery, 0),
        );
        return true;
      }
      return false;
    }
    const drain = async (): Promise<void> => {
      while (await step());
    };
    return Object.assign(state, { step, drain });
  }

  return {
    ...{ ...fleet, client, worker },
    async submit({ study = "study.yaml", memoryMb = 3008, maxCost = undefined as number | undefined } = {}) {
      return (await startRun(client(memoryMb), openStudy(join(folder, study)), { maxCost })).round;
    },
    async retry(round: Round, { memoryMb = 3008, maxCost = undefined as number | undefined } = {}) {
      const last = await round.latest();
      return startRetry(client(memoryMb), last, (await endOf(client(), last)) as End, { maxCost });
    },
    status: (round: Round) => new Watch(client(), round).look(),
  };
}

export const rowsOf = async (round: Round) => (await round.latest()).rows();
