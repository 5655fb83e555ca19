import { expect, test } from "vitest";
import { chooseKnotVectors } from "../../../../core/formats/splines/mfem-topology.ts";

/**
 * A row of squares that share knot vector 0 across the row, with every edge listed from its lower vertex, as MFEM saves
 * it. Only at `rung` does that edge run against the patches' v.
 */
function row(count: number, rung: number) {
  const ends = Array.from({ length: count + 1 }, (_, at) =>
    at === rung ? [2 * at + 1, 2 * at] : [2 * at, 2 * at + 1],
  );
  const cells = ends.slice(1).map(([low, high], at) => [ends[at][0], low, high, ends[at][1]]);
  const edge = (knotVector: number, ...vertices: number[]) => ({
    knotVector,
    vertices: vertices.sort((a, b) => a - b),
  });
  const edges = [
    ...ends.map((pair) => edge(0, ...pair)),
    ...cells.flatMap(([a, b, c, d]) => [edge(1, a, b), edge(1, c, d)]),
  ];
  return chooseKnotVectors({ cells, edges, vertexCount: 2 * count + 2 }).map(([, across]) => across.reversed);
}

test.each([2, 5, 40])("the last of %d patches decides which way a shared knot vector runs", (count) => {
  expect(row(count, count)).toEqual(Array(count).fill(true));
  expect(row(count, 1)).toEqual(Array(count).fill(false));
});
