import { expect, test } from "vitest";
import { seededRandom } from "../../../../core/base/random.ts";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { figure } from "../../../../core/geometry/shapes/figure.ts";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { evaluatePatch } from "../../../../core/geometry/splines/evaluate.ts";
import { familyKey } from "../../../../core/geometry/topology/family.ts";
import { findTopology } from "../../../../core/geometry/topology/find.ts";
import { certifyPatch } from "../../../../core/geometry/volumes/certify.ts";
import { measurePatch } from "../../../../core/geometry/volumes/check.ts";

test("blocks reproduce an affine map, and are numbered x fastest", () => {
  const { patches } = blockModel({
    blocks: [2, 3, 1],
    degree: 3,
    elements: 2,
    map: (x, y, z) => [2 * x + z, 3 * y, z],
  });
  const { points } = evaluatePatch(patches[3], [[0.2], [0.3], [0.4]]);
  expect([...points]).toEqual([1.6, 1.3, 0.4].map((x) => expect.closeTo(x, 13)));
});

test("the hollow sphere's radius is exact", () => {
  for (const w of [0, 0.3, 1]) {
    expect(Math.hypot(...evaluatePatch(hollowSphereOctant().patches[0], [[0.2], [0.7], [w]]).points)).toBeCloseTo(
      9 + 2 * w,
      12,
    );
  }
});

test.each([1, 2, 3, 4])("figures of degree %s are one family of different, valid shapes", (degree) => {
  const members = Array.from({ length: 8 }, (_, member) => figure({ member, degree }));
  expect(new Set(members.map((model) => familyKey(model, findTopology(model).topology))).size).toBe(1);
  expect(new Set(members.map(({ patches }) => measurePatch(patches[0]).volume)).size).toBe(8);
  expect(members.flatMap(({ patches }) => patches).every((patch) => certifyPatch(patch).certified)).toBe(true);
  expect(figure({ member: 3, degree })).toEqual(members[3]);
  expect(figure({ member: 3, degree, seed: 2 })).not.toEqual(members[3]);
});

test("random numbers fill their range evenly, and depend on the order of the seeds", () => {
  const random = seededRandom(1, 2);
  const bins = Array(10).fill(0);
  for (let draw = 0; draw < 10_000; draw++) bins[Math.floor(random(5, 15)) - 5]++;
  expect(bins.map((count) => Math.abs(count - 1000) < 120)).toEqual(Array(10).fill(true));
  expect(seededRandom(1, 2)()).not.toBe(seededRandom(2, 1)());
});
