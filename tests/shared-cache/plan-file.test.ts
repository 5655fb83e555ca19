import fc from "fast-check";
import { pack, unpack } from "msgpackr";
import { expect, test } from "vitest";
import { planFamily } from "../../core/study/solving/in-memory.ts";
import { decodePlan, encodePlan } from "../../shared-cache/plan-file.ts";
import { bar, ROD } from "../support/studies.ts";

const { plan } = planFamily(bar(), { ...ROD, discretization: { degree: 3, refine: 1 } });
const bytes = Buffer.from(encodePlan(plan));
const decode = (file: Uint8Array) => decodePlan(file, plan.fingerprint);

test("a plan comes back with every typed array, from bytes at any alignment", () => {
  for (const offset of [0, 1, 3])
    expect(decode(Buffer.concat([Buffer.alloc(offset), bytes]).subarray(offset))).toEqual(plan);
});

test("a changed or cut file is never taken for a plan", () => {
  const damage = fc.property(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), (at, bits) => {
    const changed = Buffer.from(bytes);
    changed[at] ^= bits;
    expect([decode(changed), decode(bytes.subarray(0, at))]).toEqual([undefined, undefined]);
  });
  fc.assert(damage, { seed: 1 });
  expect(decode(bytes)).toEqual(plan);
});

test("nor is another version, or another family's plan", () => {
  expect(decode(pack(unpack(bytes)))).toEqual(plan);
  for (const key of ["formatVersion", "planVersion"])
    expect(decode(pack({ ...unpack(bytes), [key]: 99 }))).toBeUndefined();
  expect(decodePlan(bytes, "another")).toBeUndefined();
});
