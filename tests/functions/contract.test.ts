import { randomBytes } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { inParallel, range } from "../../functions/parallel.ts";
import { provision } from "../../functions/services.ts";
import { MAX_RECEIVE_COUNT } from "../../functions/settings.ts";
import { DiskStore } from "../../shared-cache/disk-store.ts";
import { scratchFolder } from "../support/command.ts";
import { testFleet, until } from "../support/fleet.ts";

const text = (bytes) => new TextDecoder().decode(bytes);

describe.each([
  ["disk", async () => new DiskStore(scratchFolder())],
  ["S3", async () => (await testFleet()).store],
])("the object store on %s", (_, open) => {
  test("keeps, replaces and deletes objects, and tells a missing one from an empty one", async () => {
    const store = await open();
    expect([await store.get("a/b"), await store.has("a/b")]).toEqual([undefined, false]);
    await store.put("a/b", "");
    expect([(await store.get("a/b"))?.length, await store.has("a/b")]).toEqual([0, true]);
    await store.put("a/b", "zwölf");
    expect(text(await store.get("a/b"))).toBe("zwölf");
    await store.delete("a/b");
    await store.delete("a/b");
    expect(await store.has("a/b")).toBe(false);
  });

  test("keeps every byte of a view into a larger buffer, and of an object that goes up in parts", async () => {
    const store = await open();
    const bytes = randomBytes(17 * 2 ** 20);
    for (const content of [bytes.subarray(3, 1000), bytes]) {
      await store.put("large", content);
      expect(content.equals((await store.get("large")) as Uint8Array)).toBe(true);
    }
  });

  test("lists by any prefix, in order, from a key on, and past a thousand", async () => {
    const store = await open();
    const keys = range(1050).map((n) => `rows/1/${String(n).padStart(4, "0")}`);
    await inParallel(["rows/10/a", "rowsx", ...keys.toReversed()], (key) => store.put(key, "x"));
    expect(await store.list("rows/1/")).toEqual(keys);
    expect(await store.list("rows/1/02")).toEqual(keys.slice(200, 300));
    expect(await store.list("rows/1/", "rows/1/001")).toEqual(keys.slice(10));
    expect(await store.list("none/")).toEqual([]);
  });
});

describe("the queue", () => {
  test("delivers all of more than one batch, and nothing that was deleted", async () => {
    const fleet = await testFleet();
    const bodies = range(23).map((n) => `{"n":${n},"é":"<&>"}`);
    await fleet.queue.send(bodies);
    await provision(fleet);
    await until(async () => (await fleet.queue.depth()).waiting === 23);
    const received: string[] = [];
    while (received.length < bodies.length) {
      const delivery = await fleet.queue.receive(3, 1);
      if (!delivery) continue;
      received.push(delivery.body);
      await fleet.queue.delete(delivery);
    }
    expect(received.sort()).toEqual(bodies.sort());
    await setTimeout(3100);
    expect(await fleet.queue.receive(1, 0)).toBeUndefined();
  });

  test("hides a message for its lease, which can be lengthened and cut short", async () => {
    const { queue } = await testFleet();
    await queue.send(["work"]);
    const first = await queue.receive(3, 5);
    expect(first).toMatchObject({ body: "work", receives: 1 });
    await queue.lease(first as never, 60);
    expect(await queue.receive(1, 4)).toBeUndefined();
    expect(await queue.depth()).toEqual({ waiting: 0, taken: 1 });
    await queue.lease(first as never, 0);
    expect(await queue.receive(1, 5)).toMatchObject({ body: "work", receives: 2 });
    await until(async () => (await queue.receive(1, 1))?.receives === 3);
  });

  test("moves a message that was received too often to the dead letters", async () => {
    const { queue, deadLetters } = await testFleet();
    await queue.send(["lethal"]);
    for (const _ of range(MAX_RECEIVE_COUNT)) await queue.lease((await queue.receive(60, 5)) as never, 0);
    expect(await queue.receive(60, 1)).toBeUndefined();
    expect(await deadLetters.receive(60, 5)).toMatchObject({ body: "lethal" });
  });
});
