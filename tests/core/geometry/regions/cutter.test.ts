import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseExpression } from "../../../../core/base/expression/parse.ts";
import { cutFaces } from "../../../../core/geometry/regions/cut-faces.ts";
import { cutSolid } from "../../../../core/geometry/regions/cut-solid.ts";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { mapped, placement } from "../../../support/solids.ts";
import { cubeSolid, pieceArea, solidArea } from "./measure.ts";

const { PI } = Math;
const FACES = [0, 1, 2, 3, 4, 5];
const cube = blockModel({ blocks: [1, 1, 1], degree: 1, elements: 1 });
// The same cube, with crooked parameter lines.
const warped = blockModel({
  blocks: [1, 1, 1],
  degree: 3,
  elements: 2,
  map: (x, y, z) => [x + x * (1 - x) * (y - 0.3), y + 0.5 * y * (1 - y) * x, z * (0.5 + 0.5 * z)],
});

function onSolid(text) {
  const { solid, pieces } = cutSolid(cubeSolid(), [parseExpression(text)]);
  expect(solidArea(solid, () => true)).toBeCloseTo(6, 9);
  return { area: solidArea(solid, (face) => pieces[face].holds[0]), triangles: solid.faceOf.length };
}

const cut = (model, ...texts) =>
  cutFaces(
    model.patches,
    FACES,
    texts.map((text) => parseExpression(text)),
  );
const onPatches = (model, text) =>
  cut(model, text)
    .flat()
    .reduce((sum, piece) => sum + (piece.holds[0] ? pieceArea(model, piece) : 0), 0);

const STRAIGHT = [
  ["z > 0.999999 and abs(x - 0.5) < 0.01 and abs(y - 0.5) < 0.01", 4e-4],
  ["z == 1 and max(abs(x - 0.71), abs(y - 0.23)) < 1e-4", 4e-8],
  ["z < 1e-3", 1.004],
  ["z <= 0", 1],
  ["x + y + z < 0.3", 0.135],
  ["z >= 1 and not (x < 0.2 or y > x)", 0.48],
  ["(x < 0.5 ? y : z) < 0.25 and x > 0 and x < 1", 1.5],
];
const CURVED = [
  ["z == 1 and hypot(x - 0.37, y - 0.61) < 0.01", PI * 1e-4],
  ["z == 1 and hypot(x - 0.02, y - 0.011) < 0.005", PI * 25e-6],
  ["z == 1 and (x - 0.3)*(x - 0.3) + (y - 0.6)^2 < 1e-10", PI * 1e-10],
  ["z == 0 and exp(-((x - 0.31)^2 + (y - 0.17)^2) / 1e-4) > 0.5", PI * 1e-4 * Math.LN2],
  ["z == 0 and abs(hypot(x - 0.5, y - 0.5) - 0.3) < 0.01", PI * 0.6 * 0.02],
  ["x^2 + y^2 + z^2 < 0.25", (3 * PI) / 16],
  ["z == 0 and y < 0.5 + 0.2*sin(6*pi*x)", 0.5],
  ["hypot(y, z) < 0.3 and hypot(x, y, z) < 0.2", 0.03 * PI],
  ["z == 0 and hypot(y - 0.5, z) < 1e-3", 2e-3],
  ["log(x) < -1 and z == 0", Math.exp(-1)],
  ["z == 0 and x % 0.1 < 0.03", 0.3],
  ["z == 0 and hypot(x - 0.5, y - 0.5) < 0.4 and abs(atan2(y - 0.5, x - 0.5)) > 2", 0.16 * (PI - 2)],
];

describe("the area of a region on a cube", () => {
  test.each(STRAIGHT)("is exact, in few triangles, for %s", (text, area) => {
    expect(onSolid(text).area / area).toBeCloseTo(1, 8);
    expect(onSolid(text).triangles).toBeLessThan(80);
    expect(onPatches(cube, text) / area).toBeCloseTo(1, 5);
  });

  test.each([...STRAIGHT, ...CURVED])("is within 3e-4 for %s", (text, area) => {
    for (const found of [onSolid(text).area, onPatches(cube, text), onPatches(warped, text)])
      expect(Math.abs(found / area - 1)).toBeLessThan(3e-4);
  });
});

describe("on a sphere", () => {
  const sphere = hollowSphereOctant();
  const radius = Math.max(...sphere.patches[0].points);
  const outer = `hypot(x, y, z) > ${radius} - 1e-9`;

  test("a test that barely holds takes the face whole, and no sliver of its neighbours", () => {
    const pieces = cut(sphere, outer);
    expect(pieces.map((each) => each.length)).toEqual([1, 1, 1, 1, 1, 1]);
    expect(pieces.filter(([{ holds }]) => holds[0])).toHaveLength(1);
  });

  test.each([0.3, 0.9, 0.9999])("a cap has Archimedes' area, above %f", (share) => {
    const exact = (PI / 2) * radius ** 2 * (1 - share);
    expect(onPatches(sphere, `${outer} and z > ${share * radius}`) / exact).toBeCloseTo(1, 3);
  });

  test("a spot at a slant has it too", () => {
    const exact = 2 * PI * radius ** 2 * 0.001;
    expect(onPatches(sphere, `${outer} and x + 2*y + 2*z > ${3 * 0.999 * radius}`) / exact).toBeCloseTo(1, 3);
  });
});

test("a hairline strip inside a face is found", () => {
  expect(onSolid("z == 0 and (y - 0.5)^2 < 1e-10").area / 2e-5).toBeCloseTo(1, 6);
  expect(onPatches(cube, "z == 0 and (y - 0.5)^2 < 1e-10") / 2e-5).toBeCloseTo(1, 6);
});

test("a ball takes its disc of a face at any angle, size and place", () => {
  const share = fc.integer({ min: 25, max: 75 }).map((count) => count / 100);
  const property = fc.property(
    fc.nat(62),
    fc.integer({ min: -6, max: 6 }),
    share,
    share,
    fc.nat(4),
    (angle, power, s, t, small) => {
      const place = placement(angle / 10, 10 ** power, 7);
      const [[x, y, z], radius] = [place(s, t, 1), 0.2 * 10 ** (power - small)];
      const tests = [parseExpression(`hypot(x - (${x}), y - (${y}), z - (${z})) < ${radius}`)];
      const turned = cubeSolid();
      for (let at = 0; at < 24; at += 3) turned.vertices.set(place(...turned.vertices.subarray(at, at + 3)), at);
      const { solid, pieces } = cutSolid(turned, tests);
      const model = { patches: [mapped(warped.patches[0], place)] };
      const taken = cutFaces(model.patches, FACES, tests)
        .flat()
        .filter(({ holds }) => holds[0]);
      expect(taken).toHaveLength(1);
      for (const area of [solidArea(solid, (face) => pieces[face].holds[0]), pieceArea(model, taken[0])])
        expect(Math.abs(area / (PI * radius ** 2) - 1)).toBeLessThan(3e-4);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 6 });
});

test("tests with one border leave no gap or overlap", () => {
  const pieces = cut(warped, "hypot(x - 0.5, y - 0.5) < 0.3", "0.3 <= hypot(x - 0.5, y - 0.5)").flat();
  expect(pieces.every(({ holds }) => holds[0] !== holds[1])).toBe(true);
  expect(pieces.reduce((sum, piece) => sum + pieceArea(cube, piece), 0)).toBeCloseTo(6, 8);
});

test("slivers go, and a small spot stays", () => {
  expect(cut(cube, "z < 1e-6").map((each) => each.length)).toEqual([1, 1, 1, 1, 1, 1]);
  expect(cut(cube, "z > 1e-6").map((each) => each.map(({ holds }) => holds[0]))).toEqual(
    FACES.map((face) => [face !== 4]),
  );
  expect(cut(cube, "z < 1e-6 or hypot(x - 0.5, y - 0.5) < 1e-3").map((each) => each.length)).toEqual([
    1, 1, 1, 1, 1, 2,
  ]);
});
