import { expect, test } from "vitest";
import { readSolid } from "../../../../core/formats/solids/read-solid.ts";
import { writeStep } from "../../../../core/formats/solids/step-writer.ts";
import { displaceSolid } from "../../../../core/geometry/solids/displace.ts";
import { inspectSolid } from "../../../../core/geometry/solids/inspection.ts";
import { pairSides } from "../../../../core/geometry/surfaces/edges.ts";
import { block, boxSoup, mended } from "../../../support/meshes.ts";

const { solid: cube } = await mended(boxSoup());

const moving = (map) => (points) => {
  for (let at = 0; at < points.length; at += 3) points.set(map(...points.subarray(at, at + 3)), at);
  return points;
};

test("a linear map adds no triangles, and leaves the original alone", () => {
  const moved = displaceSolid(
    cube,
    moving((x, y, z) => [2 * x + y, y, 3 * z + 1]),
  );
  expect(inspectSolid(moved)).toMatchObject({ triangles: 12, volume: expect.closeTo(6, 12) });
  expect(inspectSolid(cube).volume).toBeCloseTo(1, 12);
});

test.each([
  ["a dome", (x, y, z) => [x, y, z * (1 + 4 * x * (1 - x) * y * (1 - y))], 10 / 9],
  [
    "a wave that is zero at the middle of every side",
    (x, y, z) => [x, y, z * (1 + 0.1 * Math.sin(2 * Math.PI * x) ** 2)],
    1.05,
  ],
  [
    "a bump inside one triangle",
    (x, y, z) => [x, y, z * (1 + Math.exp(-((x - 0.5) ** 2 + (y - 0.2) ** 2) / 0.002))],
    1 + 0.002 * Math.PI,
  ],
  [
    "a quarter turn",
    (x, y, z) => [(1 + x) * Math.cos((Math.PI * y) / 2), (1 + x) * Math.sin((Math.PI * y) / 2), z],
    0.75 * Math.PI,
  ],
])("%s is followed by a closed surface", (_, map, volume) => {
  const moved = displaceSolid(cube, moving(map));
  expect(Math.abs(inspectSolid(moved).volume / volume - 1)).toBeLessThan(1.5e-3);
  expect(pairSides(moved.triangles).every((twin) => twin >= 0)).toBe(true);
});

test("bodies stay closed and keep their contacts", async () => {
  const step = writeStep([block("plate", [0, 0, 0], [4, 4, 1]), block("chip", [1, 1, 1], [2, 3, 2])]);
  const moved = displaceSolid(
    (await readSolid(Buffer.from(step))).solid,
    moving((x, y, z) => [x, y, z + (x * x) / 20]),
  );
  const { bodies, contacts, faces } = inspectSolid(moved);
  expect([...bodies.map(({ volume }) => volume), contacts[0].area]).toEqual(
    [16, 2, 2.023].map((x) => expect.closeTo(x, 2)),
  );
  expect(faces).toHaveLength(11);
  expect(pairSides(moved.triangles).every((twin) => twin >= 0)).toBe(true);
});

test.each([
  ["a fold", (x, y, z) => [x, y, z - z * z], "folds the solid near"],
  ["a mirror", (x, y, z) => [-x, y, z], "folds the solid near"],
  [
    "a fold deep inside",
    (x, y, z) => [x + 0.3 * Math.exp(-100 * ((x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2)), y, z],
    "folds",
  ],
  ["a root of a negative number", (x, y, z) => [x, y, z + Math.sqrt(x - 0.5)], "not a finite number"],
])("%s is refused", (_, map, message) => expect(() => displaceSolid(cube, moving(map))).toThrow(message));
