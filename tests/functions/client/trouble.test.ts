import { expect, test } from "vitest";
import { diagnose } from "../../../functions/client/trouble.ts";
import { testFleet } from "../../support/fleet.ts";

test("status gives the queue's counts minutes to catch up before it advises cancelling", async () => {
  const fleet = await testFleet();
  const troubleAfter = async (seconds: number) => {
    const life = { submitted: Date.now() - 1000 * seconds, lastSign: 0 };
    return (await diagnose(fleet, { run: "any", round: 1 }, life))?.cause;
  };
  expect([await troubleAfter(20), await troubleAfter(120)]).toEqual([undefined, undefined]);
  expect(await troubleAfter(200)).toMatch(/holds nothing for this run. Cancel/);
  await fleet.queue.send(["a message"]);
  expect(await troubleAfter(5)).toBeUndefined();
  expect(await troubleAfter(20)).toMatch(/no worker is taking messages/);
});
