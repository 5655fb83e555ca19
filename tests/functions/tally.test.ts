import fc from "fast-check";
import { expect, test } from "vitest";
import { range } from "../../functions/parallel.ts";
import { Round } from "../../functions/run/round.ts";
import { chunkPlace, climb, gather, storeBatch } from "../../functions/run/tally.ts";
import { NO_USAGE } from "../../functions/usage.ts";
import { DiskStore } from "../../shared-cache/disk-store.ts";
import { scratchFolder } from "../support/command.ts";

test.each([1, 100, 101, 230])(
  "of %i chunks in any order and with repeats, only the last fills the round",
  async (chunks) => {
    const round = new Round(new DiskStore(scratchFolder()), { run: "run", round: 1 });
    await round.create({ chunks } as never, []);
    const [order] = fc.sample(fc.shuffledSubarray(range(chunks), { minLength: chunks }), { seed: chunks, numRuns: 1 });
    const store = async (chunk: number) => {
      const rows = [[chunk, { status: "ok" }]] as never;
      await storeBatch(round, chunkPlace(chunk), { rows, usage: { ...NO_USAGE, messages: 1 } });
      return climb(round, chunkPlace(chunk));
    };
    const gathered = async () => (await gather(round)).rows.map(([index]) => index).sort((a, b) => a - b);

    for (const chunk of [...order.slice(1), ...order.slice(1, 9)]) expect(await store(chunk)).toBe(false);
    expect(await gathered()).toEqual(range(chunks).filter((chunk) => chunk !== order[0]));
    expect([await store(order[0]), await store(order[chunks - 1])]).toEqual([true, true]);
    expect(await gathered()).toEqual(range(chunks));
    expect((await gather(round)).usage.messages).toBe(chunks);
  },
);
