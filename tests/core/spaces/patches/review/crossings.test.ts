import { expect, it } from "vitest";
import { seededRandom } from "../../../../../core/base/random.ts";
import { findCrossings } from "../../../../../core/spaces/patches/review/crossings.ts";

const FACE = [
  [0, 1],
  [0, 1],
  [1, 1],
];
const levelOf = (at) => (grid) => Float64Array.from([...grid[1]].flatMap((v) => [...grid[0]].map((u) => at(u, v))));
const crossingsOf = (at) => findCrossings(levelOf(at), FACE);

it("finds both sides of a strip far narrower than its samples", () => {
  const { planes, zones } = crossingsOf((u) => Math.abs(u - 0.37) - 1e-4);
  expect(planes[0].toSorted()).toEqual([0.3699, 0.3701].map((u) => expect.closeTo(u, 9)));
  expect(zones).toEqual([]);
});

it("puts a box around a small disc", () => {
  const [[[from, to]]] = crossingsOf((u, v) => Math.hypot(u - 0.37, v - 0.61) - 0.003).zones;
  expect([from < 0.367, to > 0.373, to - from < 0.02]).toEqual([true, true, true]);
});

it("takes rounding along an edge for no crossing", () => {
  const noise = seededRandom(1);
  expect(crossingsOf((_, v) => noise(-1e-16, 1e-16) - v)).toEqual({ planes: [[], [], []], zones: [] });
});
