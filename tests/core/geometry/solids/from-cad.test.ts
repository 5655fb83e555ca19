import fc from "fast-check";
import { expect, test } from "vitest";
import { closeBodies, solidFromCad } from "../../../../core/geometry/solids/from-cad.ts";
import { inspectSolid } from "../../../../core/geometry/solids/inspection.ts";
import { areaAt } from "../../../../core/geometry/solids/skin.ts";
import { COVERED } from "../../../../core/geometry/solids/solid.ts";
import { ballSoup, boxSoup, mappedSoup, revolved, type Soup, surfaceOf } from "../../../support/meshes.ts";
import { placement } from "../../../support/solids.ts";

/** Each part is a list of faces. */
async function assembled(parts: Record<string, Soup[]>, { map = (...point) => point, hasSurfaces = false } = {}) {
  const faces = [];
  const pieces = Object.entries(parts).map(([name, own]) => {
    const tags = own.flatMap((soup) => Array(soup.length).fill(faces.push({ number: faces.length + 1 }) - 1));
    return { name, skin: { ...surfaceOf(mappedSoup(own.flat(), map)), tags: new Int32Array(tags) } };
  });
  const closed = await closeBodies({ pieces, deflection: 0.02, hasSurfaces }, 0.01);
  const { solid, warnings } = await solidFromCad(closed, faces, 0.01);
  const covered = solid.bodies.map((_, body) =>
    solid.faceOf.reduce(
      (sum, face, at) => (face === COVERED && solid.bodyOf[at] === body ? sum + areaAt(solid, at) : sum),
      0,
    ),
  );
  return { ...inspectSolid(solid), solid, warnings, covered, volumeError: closed.volumeError };
}

const box = (low, high) => [0, 2, 4, 6, 8, 10].map((at) => boxSoup(low, high).slice(at, at + 2));
const washer = (hole, sides = 63) =>
  revolved(
    [
      [hole, 0],
      [12, 0],
      [12, 10],
      [hole, 10],
    ],
    sides,
  );
const pin = (sides = 50, phase = 0.3) =>
  revolved(
    [
      [0, -5],
      [5, -5],
      [5, 17],
      [0, 17],
    ],
    sides,
    phase,
  );

test("flat contacts are cut at their borders and marked on both sides, in any pose", async () => {
  const offset = fc.integer({ min: -19, max: 39 }).map((tenths) => tenths / 10);
  const property = fc.asyncProperty(offset, offset, fc.integer({ min: 0, max: 6 }), async (x, y, angle) => {
    const parts = { plate: box([0, 0, 0], [4, 4, 1]), chip: box([x, y, 1], [x + 2, y + 2, 2]) };
    const { solid, covered, volume, area, warnings } = await assembled(parts, { map: placement(angle, 1, 3) });
    const shared = (Math.min(4, x + 2) - Math.max(0, x)) * (Math.min(4, y + 2) - Math.max(0, y));
    expect([...covered, volume, area]).toEqual(
      [shared, shared, 20, 64 - 2 * shared].map((value) => expect.closeTo(value, 9)),
    );
    expect(solid.touching).toEqual(solid.bodyOf.map((body, at) => (solid.faceOf[at] === COVERED ? 1 - body : -1)));
    expect(warnings).toEqual([]);
  });
  await fc.assert(property, { seed: 2, numRuns: 30 });
});

test.each([
  [50, 0.3],
  [63, 0],
  [63, 0.05],
  [31, 1],
])("a pin of %i sides touches all of a hole of 63", async (sides, phase) => {
  const { covered, warnings } = await assembled(
    { washer: washer(5), pin: pin(sides, phase) },
    { map: placement(1, 1, 0) },
  );
  expect(covered.map((area) => area / (100 * Math.PI))).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
  expect(warnings).toEqual([]);
});

test("a clearance, a narrow gap and a line of touch are no contacts", async () => {
  const wall = box([5, -9, 0], [6, 9, 9]);
  const pairs = [
    { washer: washer(5.05), pin: pin() },
    { low: box([0, 0, 0], [9, 9, 1]), high: box([0, 0, 1.002], [9, 9, 2]) },
    { wall, pin: pin(50, 0) },
  ];
  for (const parts of pairs) expect((await assembled(parts)).covered).toEqual([0, 0]);
});

test("a screw in a smaller hole is cut out of the larger part, by name", async () => {
  const { bodies, covered, warnings } = await assembled({ washer: washer(4), screw: pin() });
  expect(bodies[0].volume / (Math.PI * (144 - 25) * 10)).toBeCloseTo(1, 2);
  expect(covered[0] / (100 * Math.PI)).toBeCloseTo(1, 2);
  expect(covered[1]).toBeCloseTo(covered[0], 2);
  expect(warnings).toEqual([expect.stringContaining('body 1 "screw" overlaps body 0 "washer"')]);
});

test("a copy in the same place is refused by name", () =>
  expect(assembled({ pin: pin(), copy: pin() })).rejects.toThrow('body 1 "copy" overlaps body 0 "pin"'));

test("a solid that lacks a face is refused, even if caps would close it", () =>
  expect(assembled({ washer: washer(2).slice(0, 3) })).rejects.toThrow(/"washer" is open at .* a face is missing/));

test("loose faces are sewn, though their edges are divided differently", async () => {
  const faces = [washer(5, 63), washer(5, 126)];
  const parts = Object.fromEntries([0, 1, 2, 3].map((face) => [`face ${face}`, [faces[face % 2][face]]]));
  const { bodies, volume, warnings } = await assembled(parts, { hasSurfaces: true });
  expect([bodies.length, volume / (Math.PI * 1190), warnings]).toEqual([1, expect.closeTo(1, 2), []]);
});

test("a construction surface beside a solid is left out, with a warning", async () => {
  const result = await assembled({ pin: pin(), datum: box([20, 0, 0], [30, 9, 9]).slice(0, 1) }, { hasSurfaces: true });
  expect([result.bodies.length, result.warnings]).toEqual([1, [expect.stringContaining('"datum" is a sheet')]]);
});

test.each([
  ["cylinder", pin(), 550 * Math.PI],
  ["ball", [ballSoup()], (4 * Math.PI) / 3],
])("the volume that the facets of a %s lose is estimated to a tenth", async (name, faces, exact) => {
  const { volume, volumeError } = await assembled({ [name]: faces });
  expect(Math.abs(volumeError / (exact / volume - 1) - 1)).toBeLessThan(0.1);
});
