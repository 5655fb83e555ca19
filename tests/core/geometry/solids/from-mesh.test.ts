import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../../../../core/base/random.ts";
import { pairSides } from "../../../../core/geometry/surfaces/edges.ts";
import { ballSoup, boxSoup, flipped, mappedSoup, mended, quartered, revolved } from "../../../support/meshes.ts";
import { placement } from "../../../support/solids.ts";

const near = (volume, area, digits = 5) => ({
  volume: expect.closeTo(volume, digits),
  area: expect.closeTo(area, digits),
});
const cube = boxSoup();
const fine = quartered(quartered(cube));

test.each([
  ["inside out", flipped(cube)],
  ["given twice", [...cube, ...cube]],
  ["given from both sides", [...cube, ...flipped(cube)]],
  ["with hanging vertices", [...quartered(cube.slice(0, 3)), ...cube.slice(3)]],
  [
    "with a flat triangle",
    [
      ...cube,
      [
        [0, 0, 0],
        [0.5, 0, 0],
        [1, 0, 0],
      ],
    ],
  ],
  [
    "with a small flap",
    [
      ...cube,
      [
        [0, 0, 0],
        [1, 0, 0],
        [0.5, -1e-3, -1e-3],
      ],
    ],
  ],
  ["with a speck beside it", [...cube, ...boxSoup([2, 2, 2], [2.0001, 2.0001, 2.0001])]],
])("a cube %s is a closed cube, with no warning", async (_, soup) => {
  const result = await mended(soup);
  expect(result).toMatchObject({ ...near(1, 6, 12), warnings: [] });
  expect(Math.min(...pairSides(result.solid.triangles))).toBe(0);
});

test("shuffling, flipping, repeating, jittering and turning triangles leaves the solid as it is", async () => {
  const hollow = [...fine, ...flipped(boxSoup([0.2, 0.2, 0.2], [0.7, 0.7, 0.7]))];
  const property = fc.asyncProperty(fc.nat(), fc.constantFrom(1e-3, 1, 1e3), async (seed, unit) => {
    const random = seededRandom(seed);
    const spoilt = hollow
      .flatMap((corners) => (random() < 0.1 ? [corners, corners] : [corners]))
      .map((corners) => ({ corners: random() < 0.3 ? flipped([corners])[0] : corners, rank: random() }))
      .sort((a, b) => a.rank - b.rank);
    const jittered = mappedSoup(
      spoilt.map(({ corners }) => corners),
      (...point) => point.map((x) => x + 1e-7 * random()),
    );
    const { volume, area } = await mended(mappedSoup(jittered, placement(6 * random(), unit, 5)));
    expect({ volume: volume / unit ** 3, area: area / unit ** 2 }).toEqual(near(0.875, 7.5));
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test("a cavity stays empty, and an island in it solid", async () => {
  const nest = [
    ...boxSoup([0, 0, 0], [5, 5, 5]),
    ...flipped(boxSoup([1, 1, 1], [4, 4, 4])),
    ...boxSoup([2, 2, 2], [3, 3, 3]),
  ];
  for (const soup of [nest, flipped(nest)])
    expect(await mended(soup)).toMatchObject({ ...near(99, 210), warnings: [] });
});

test("an inner shell that faces the wrong way is a cavity, with a warning", async () => {
  const result = await mended([...boxSoup([-1, -1, -1], [2, 2, 2]), ...cube]);
  expect(result).toMatchObject({ ...near(26, 60), warnings: [expect.stringContaining("taken as a cavity")] });
});

test("overlapping shells are united, and a part buried in them is no cavity", async () => {
  const buried = boxSoup([0.1, 0.1, 0.1], [0.11, 0.11, 0.11]);
  const result = await mended([...cube, ...boxSoup([0.5, 0.5, 0.5], [1.5, 1.5, 1.5]), ...buried]);
  expect(result).toMatchObject({ ...near(1.875, 10.5), warnings: [expect.stringContaining("their union")] });
  expect(result.bodies).toHaveLength(1);
});

test.each([
  ["in a whole face", boxSoup([1, 0, 0], [2, 1, 1]), 2, 10],
  ["in a face with other triangles", mappedSoup(cube, (x, y, z) => [1 + x, 1 - z, y]), 2, 10],
  ["in part of a face", boxSoup([1, 0.25, 0.25], [2, 0.75, 0.75]), 1.25, 8],
  ["along an edge", boxSoup([1, 1, 0], [2, 2, 1]), 2, 12],
  ["in a corner", boxSoup([1, 1, 1], [2, 2, 2]), 2, 12],
  ["nowhere, across a narrow gap", boxSoup([1.001, 0, 0], [2.001, 1, 1]), 2, 12],
])("two blocks that touch %s have no surface between them, however they are turned", async (_, other, volume, area) => {
  for (const angle of [0, 0.4, 2]) {
    const turned = mappedSoup([...cube, ...other], placement(angle, 1, 0));
    const result = await mended(mappedSoup(turned, (...point) => point.map(Math.fround)));
    expect(result).toMatchObject({ ...near(volume, area, 3), warnings: [] });
  }
});

test("an inner wall is left out, with a warning", async () => {
  const second = boxSoup([1, 0, 0], [2, 1, 1]).filter((corners) => corners.some(([x]) => x > 1));
  expect(await mended([...cube, ...second])).toMatchObject({
    ...near(2, 10),
    warnings: [expect.stringContaining("inner walls")],
  });
});

test("holes in flat faces are capped exactly, also where two touch", async () => {
  const result = await mended(fine.filter((_, triangle) => ![0, 1, 3, 40, 41].includes(triangle)));
  expect(result).toMatchObject({ ...near(1, 6, 12), warnings: [expect.stringContaining("Caps close it")] });
});

test("a hole gets a warning or a refusal only as far as it matters to the accuracy", async () => {
  const ball = ballSoup();
  const cut = (height) => ball.filter((corners) => corners.some(([, , z]) => z < height));
  expect((await mended(ball.slice(1))).warnings).toEqual([]);
  expect((await mended(cut(0.95))).warnings).toEqual([expect.stringMatching(/2 holes, the largest at \(.*0\.9/)]);
  await expect(mended(cut(0.9), 1e-4)).rejects.toThrow("cap would decide the answer");
  await expect(mended(cut(0.6))).rejects.toThrow(/hole at \(.*cap would decide the answer/);
});

test("a long rim is capped", async () => {
  const [bottom, side] = revolved(
    [
      [0, 0],
      [1, 0],
      [1, 40],
      [0, 40],
    ],
    300,
  );
  expect((await mended([...bottom, ...side])).volume).toBeCloseTo(40 * 150 * Math.sin(Math.PI / 150), 9);
});

test("an open end that is buried in another shell is no fault", async () => {
  const post = boxSoup([0.2, 0.2, 0.5], [0.8, 0.8, 2]).filter((corners) => corners.some(([, , z]) => z > 0.5));
  expect(await mended([...cube, ...post])).toMatchObject({
    ...near(1.36, 8.4),
    warnings: [expect.stringContaining("union")],
  });
});

test.each([
  ["a square", cube.slice(0, 2)],
  ["a square given from both sides", [...cube.slice(0, 2), ...flipped(cube.slice(0, 2))]],
  ["a bent sheet", cube.slice(0, 4)],
  ["a large sheet beside a small solid", [...cube, ...boxSoup([2, 0, 0], [5, 3, 3]).slice(0, 2)]],
])("%s has no inside", (_, soup) => expect(mended(soup)).rejects.toThrow("a sheet with no inside"));

test("a shell that passes through itself is refused", async () => {
  const dented = mappedSoup(ballSoup(), (x, y, z) => [x, y, z > 0 ? z - 3 * z ** 4 : z]);
  await expect(mended(dented)).rejects.toThrow("passes through itself");
});

test("too many shells are refused", async () => {
  const many = Array.from({ length: 2001 }, (_, at) => boxSoup([2 * at, 0, 0], [2 * at + 1, 1, 1])).flat();
  await expect(mended(many)).rejects.toThrow("2001 shells are more than the limit of 2000");
});
