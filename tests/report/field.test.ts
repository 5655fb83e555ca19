import fc from "fast-check";
import { expect, test } from "vitest";
import { writeSolution } from "../../core/formats/splines/gismo-writer.ts";
import { readSolution } from "../../core/formats/splines/solution.ts";
import { blockModel } from "../../core/geometry/shapes/blocks.ts";
import { outlineOf, sectionOf, surfaceOf, unpackSolid } from "../../report/page/solid/mesh.ts";
import { sampleField } from "../../report/sample-field.ts";
import { sampleGrids } from "../../report/sample-grid.ts";
import { axisOf, cubeOn, tube } from "../support/solids.ts";
import { boxSolution, linearOn, slope } from "./samples.ts";

const solutionOf = (model) => readSolution(Buffer.from(writeSolution(model, { temperature: linearOn(model, slope) })));

/** Groups of `size` vertices, in the model's units. */
function shapesOf(vertices, { ranges }, size) {
  const vertex = (at) => ranges.map(([low, high], c) => low + vertices[4 * at + c] * (high - low));
  return Array.from({ length: vertices.length / 4 / size }, (_, shape) =>
    Array.from({ length: size }, (_, corner) => vertex(shape * size + corner)),
  );
}

const distance = (p, q) => Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
const lengthOf = (segments) => segments.reduce((sum, [p, q]) => sum + distance(p, q), 0);
const areaOf = (triangles) =>
  triangles.reduce((sum, [p, q, r]) => {
    const [a, b, c] = [distance(p, q), distance(q, r), distance(r, p)];
    return sum + Math.sqrt(Math.max(0, (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c))) / 4;
  }, 0);

test("the surface of a box leaves out its interface", () => {
  const field = sampleField(readSolution(boxSolution(3)), 500);
  expect(areaOf(shapesOf(surfaceOf(unpackSolid(field)).triangles, field, 3))).toBeCloseTo(14, 3);
});

test("any cut of a box is filled once over, with the temperature that is there", () => {
  const field = sampleField(readSolution(boxSolution(3)), 500);
  const solid = unpackSolid(field);
  const check = (axis, step) => {
    const triangles = shapesOf(sectionOf(solid, { axis, place: step / 200 }), field, 3);
    expect(areaOf(triangles)).toBeCloseTo(axis === 0 ? 1 : 3, 3);
    const errors = triangles.flat().map(([x, y, z, temperature]) => Math.abs(temperature - slope(x, y, z)));
    expect(Math.max(...errors)).toBeLessThan(2e-3);
  };
  const cuts = fc.property(fc.nat(2), fc.integer({ min: 1, max: 199 }), check);
  fc.assert(cuts, { seed: 1, numRuns: 30, examples: [[0, 100]] });
});

test("the cut of a rational tube is a ring", () => {
  const field = sampleField(solutionOf({ patches: [tube(1, 2, 4)] }), 12_000);
  const solid = unpackSolid(field);
  const cut = { axis: 2, place: 0.3 };
  expect(areaOf(shapesOf(sectionOf(solid, cut), field, 3)) / (3 * Math.PI)).toBeCloseTo(1, 2);
  expect(lengthOf(shapesOf(outlineOf(surfaceOf(solid).triangles, cut), field, 2)) / (6 * Math.PI)).toBeCloseTo(1, 2);
});

test("a grid keeps to its budget, and uses most of it", () => {
  const solution = solutionOf(blockModel({ blocks: [3, 2, 1], degree: 2, elements: 6 }));
  for (const budget of [200, 5_000, 80_000]) {
    const nodes = Buffer.from(sampleField(solution, budget).nodes, "base64").length / 8;
    expect(nodes).toBeLessThanOrEqual(budget);
    expect(nodes).toBeGreaterThan(budget / 2);
  }
});

test("a grid has nodes on the shape's kinks", () => {
  const model = { patches: [cubeOn([axisOf(1, 0.13, 0.14, 0.77), axisOf(1), axisOf(1)])] };
  const temperature = linearOn({ patches: [cubeOn([axisOf(2, 0.5), axisOf(2), axisOf(2)])] }, slope);
  for (const budget of [900, 2_000, 5_000]) {
    const [[line]] = sampleGrids({ model, field: temperature }, budget);
    expect(line).toEqual(expect.arrayContaining([0, 0.13, 0.14, 0.77, 1]));
  }
});
