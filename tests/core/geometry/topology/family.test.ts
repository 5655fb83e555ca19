import { expect, test } from "vitest";
import type { Patch } from "../../../../core/geometry/splines/model.ts";
import { familyKey } from "../../../../core/geometry/topology/family.ts";
import { findTopology } from "../../../../core/geometry/topology/find.ts";
import { connectedParts } from "../../../../core/geometry/topology/parts.ts";
import { reorient } from "../../../support/reorient.ts";
import { axisOf, brick, cubeOn } from "../../../support/solids.ts";

const keyOf = (...patches: Patch[]) => familyKey({ patches }, findTopology({ patches }).topology);
const knotted = (...knots: number[]) => keyOf(cubeOn([axisOf(2, ...knots), axisOf(1), axisOf(1)]));
const cube = brick([0, 0, 0]);

test("a family is blind to points, weights and the last digits of knots", () => {
  expect(keyOf({ ...brick([1, 2, 3], [4, 5, 6]), weights: Float64Array.of(1, 2, 1, 2, 1, 2, 1, 2) })).toBe(keyOf(cube));
  for (let parts = 2; parts <= 32; parts++) {
    const knots = Array.from({ length: parts - 1 }, (_, i) => (i + 1) / parts);
    for (const digits of [6, 8, 15])
      expect(knotted(...knots.map((knot) => Number(knot.toFixed(digits))))).toBe(knotted(...knots));
  }
});

test("degrees, knots, continuity and topology tell families apart", () => {
  const keys = [
    keyOf(cube),
    knotted(),
    knotted(0.5),
    knotted(0.501),
    knotted(0.5, 0.5),
    knotted(0.5, 0.5000001),
    keyOf(cube, brick([1, 0, 0])),
    keyOf(cube, reorient(brick([1, 0, 0]), 2)),
    keyOf(cube, brick([2, 0, 0])),
  ];
  expect(new Set(keys).size).toBe(keys.length);
});

test("connected parts follow interfaces, not shared edges", () => {
  const patches = [cube, brick([3, 1, 0]), brick([2, 0, 0]), brick([1, 0, 0])];
  expect(connectedParts(4, findTopology({ patches }).topology)).toEqual([[0, 2, 3], [1]]);
});
