import fc from "fast-check";
import { expect, test } from "vitest";
import { writeSolution } from "../../core/formats/splines/gismo-writer.ts";
import { readSolution } from "../../core/formats/splines/solution.ts";
import { blockModel } from "../../core/geometry/shapes/blocks.ts";
import { drawSolid } from "../../report/drawing/clusters.ts";
import { readGrid } from "../../report/drawing/grid.ts";
import { drawLattices } from "../../report/drawing/lattices.ts";
import { meshLinesOf } from "../../report/drawing/mesh-lines.ts";
import { packComponents, packIntegers } from "../../report/drawing/pack.ts";
import { creasesOf, hullOf } from "../../report/page/solid/edges.ts";
import { fillOf, outlineOf, sectionOf } from "../../report/page/solid/section.ts";
import { unpackIntegers, unpackValues } from "../../report/page/solid/unpack.ts";
import { axisOf, cubeOn, tube } from "../support/solids.ts";
import { boxModel, linearOn, slope, solidVtu, vtuOf } from "./samples.ts";

function drawn(bytes, budget, draw = drawLattices) {
  const grid = readGrid(bytes);
  const drawing = draw(grid, budget);
  const vertex = (node) => [...grid.points.subarray(3 * node, 3 * node + 3), grid.fields[0].values[node]];
  const vertices = Float32Array.from(drawing.nodes.flatMap(vertex));
  const pointsOf = (nodes) => nodes.map((node) => vertex(drawing.nodes[node]));
  return { ...drawing, vertices, pointsOf };
}

const groupsOf = (points, size) => points.flatMap((_, at) => (at % size ? [] : [points.slice(at, at + size)]));
const distance = (p, q) => Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
const lengthOf = (ends) => groupsOf(ends, 2).reduce((sum, [p, q]) => sum + distance(p, q), 0);
const areaOf = (corners) =>
  groupsOf(corners, 3).reduce((sum, [p, q, r]) => {
    const [a, b, c] = [distance(p, q), distance(q, r), distance(r, p)];
    return sum + Math.sqrt(Math.max(0, (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c))) / 4;
  }, 0);
const worstOf = (points) => Math.max(...points.map(([x, y, z, value]) => Math.abs(value - slope(x, y, z))));
const anyCut = (check) =>
  fc.assert(fc.property(fc.nat(2), fc.integer({ min: 1, max: 199 }), check), {
    seed: 1,
    numRuns: 30,
    examples: [[0, 100]],
  });

test("packed numbers come back, and a range is that of all nodes", () => {
  const integers = fc.array(fc.integer({ min: 0, max: 2 ** 29 }));
  const check = (values, stride) => expect([...unpackIntegers(packIntegers(values, stride))]).toEqual(values);
  fc.assert(
    fc.property(integers, fc.integer({ min: 1, max: 8 }), (...given) => void check(...given)),
    { seed: 1 },
  );
  const [, second] = packComponents([0, 5, 0, -3, 0, Number.NaN, 0, 1], 2, [3, 1]);
  expect(second.range).toEqual([-3, 5]);
  expect([...unpackValues(second)]).toEqual([expect.closeTo(1, 3), -3]);
});

test.each([3, -3])("a box of length %d has no interface in its surface, and only its edges are creases", (length) => {
  const { pointsOf, triangles, vertices } = drawn(vtuOf(boxModel(length)), 500);
  expect(areaOf(pointsOf(triangles))).toBeCloseTo(14, 5);
  expect(lengthOf(pointsOf(creasesOf(vertices, Int32Array.from(triangles), false)))).toBeCloseTo(20, 5);
});

test("any cut of a box is filled once over, with the temperature that is there", () => {
  const { vertices, hexahedra } = drawn(vtuOf(boxModel(3)), 500);
  anyCut((axis, step) => {
    const corners = sectionOf(vertices, hexahedra, { axis, place: ((axis === 0 ? 3 : 1) * step) / 200 });
    expect(areaOf(corners)).toBeCloseTo(axis === 0 ? 1 : 3, 3);
    expect(worstOf(corners)).toBeLessThan(1e-4);
  });
});

test("the cut of a solid is filled up to its surface, where its cells stop short", () => {
  const { vertices, triangles, hexahedra } = drawn(solidVtu(4), 5000, drawSolid);
  const hull = hullOf(vertices, Int32Array.from(hexahedra));
  anyCut((axis, step) => {
    const cut = { axis, place: step / 200 };
    const outline = [triangles, hull].flatMap((each) => outlineOf(vertices, each, cut));
    const corners = [...sectionOf(vertices, hexahedra, cut), ...fillOf(outline, cut)];
    expect(areaOf(corners)).toBeCloseTo(1, 3);
    expect(worstOf(corners)).toBeLessThan(1e-4);
  });
});

test("a rational tube has no seam, and its cut is a ring", () => {
  const { vertices, triangles, hexahedra, pointsOf } = drawn(vtuOf({ patches: [tube(1, 2, 4)] }), 12_000);
  const cut = { axis: 2, place: 0.3 };
  const outline = outlineOf(vertices, triangles, cut);
  expect(areaOf(pointsOf(triangles)) / (12 * Math.PI)).toBeCloseTo(1, 2);
  expect(lengthOf(outline) / (6 * Math.PI)).toBeCloseTo(1, 2);
  for (const corners of [sectionOf(vertices, hexahedra, cut), fillOf(outline, cut)]) {
    expect(areaOf(corners) / (3 * Math.PI)).toBeCloseTo(1, 2);
  }
});

test("a drawing keeps to its budget, and uses much of it", () => {
  const patches = vtuOf(blockModel({ blocks: [3, 2, 1], degree: 2, elements: 8 }));
  for (const [bytes, draw] of [
    [patches, drawLattices],
    [solidVtu(30), drawSolid],
  ]) {
    for (const budget of [400, 3_000, 20_000]) {
      const { nodes, triangles, pointsOf } = drawn(bytes, budget, draw);
      expect(nodes.length).toBeLessThanOrEqual(budget);
      expect(nodes.length).toBeGreaterThan(budget / 3);
      expect(Math.abs(areaOf(pointsOf(triangles)) / 6 - 1)).toBeLessThan(0.25);
    }
  }
});

test("thinning keeps the nodes on the shape's kinks", () => {
  const model = { patches: [cubeOn([axisOf(1, 0.13, 0.14, 0.77), axisOf(1), axisOf(1)])] };
  const { nodes, pointsOf } = drawn(vtuOf(model), 40);
  const places = pointsOf([...nodes.keys()]).map(([x]) => Number(x.toFixed(9)));
  expect([...new Set(places)]).toEqual([0, 0.13, 0.14, 0.77, 1]);
});

test("the lines of a mesh are its elements' edges on the outer faces", () => {
  const model = blockModel({ blocks: [1, 1, 1], degree: 2, elements: 3 });
  const ends = meshLinesOf(readSolution(Buffer.from(writeSolution(model, { temperature: linearOn(model, slope) }))));
  expect(lengthOf(groupsOf([...ends], 3))).toBeCloseTo(6 * 2 * 4, 9);
});

test("a file that is cut short anywhere is refused", () => {
  const bytes = vtuOf(boxModel(1));
  for (let length = 0; length < bytes.length - 40; length += 97) {
    expect(() => readGrid(bytes.subarray(0, length))).toThrow(/truncated/);
  }
});
