import { expect, test } from "vitest";
import { writeFieldsVtu, writeVtu } from "../../../../core/formats/results/vtu.ts";
import { controlPointField } from "../../../../core/formats/results/vtu-fields.ts";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { determinantAt } from "../../../../core/geometry/splines/evaluate.ts";
import { uniformKnots } from "../../../../core/geometry/splines/knots.ts";
import type { Model, Patch, ScalarSpline } from "../../../../core/geometry/splines/model.ts";
import { heatOutputs } from "../../../../core/physics/heat/outputs.ts";

function parse(bytes: Uint8Array) {
  const text = Buffer.from(bytes).toString("latin1");
  const start = text.indexOf("_", text.indexOf("<AppendedData")) + 1;
  const arrays: Record<string, number[]> = {};
  for (const [, type, name, offset] of text.slice(0, start).matchAll(/type="(\w+)" Name="(\w+)".*offset="(\d+)"/g)) {
    const at = start + Number(offset) + 8;
    const data = bytes.slice(at, at + Number(new DataView(bytes.buffer).getBigUint64(at - 8, true))).buffer;
    const Type = { Float64: Float64Array, Float32: Float32Array, Int32: Int32Array }[type] ?? Uint8Array;
    arrays[name] = [...new Type(data)];
  }
  return arrays;
}

const triples = (flat: number[]) => Array.from({ length: flat.length / 3 }, (_, at) => flat.slice(3 * at, 3 * at + 3));
const worst = (found: number[], expected: number[]) =>
  expected.reduce((most, value, index) => Math.max(most, Math.abs(found[index] - value)), 0);

const plane = ([x, y, z]: number[]) => x + 2 * y - 3 * z;
const planeOn = ({ axes, points }: Patch) => ({ axes, coefficients: Float64Array.from(triples([...points]), plane) });

const picture = (model: Model, temperature: ScalarSpline[], conductivity: (number | string)[]) =>
  parse(writeVtu(model, { temperature }, heatOutputs({ conductivity }, conductivity.length)));

test.each([1, -1])("has right-handed cells and exact fields on bent patches of handedness %d", (sign) => {
  const model = blockModel({
    blocks: [2, 1, 1],
    degree: 3,
    elements: 2,
    map: (x, y, z) => [sign * x, y + 0.2 * x * x, z + 0.3 * x * y],
  });
  const { points, temperature, heatFlux, connectivity, patch } = picture(model, model.patches.map(planeOn), [
    2,
    "3 + z",
  ]);
  const nodes = triples(points);
  expect(worst(temperature, nodes.map(plane))).toBeLessThan(1e-12);
  expect(new Set(patch)).toEqual(new Set([0, 1]));
  patch.forEach((owner, cell) => {
    const own = connectivity.slice(27 * cell, 27 * cell + 27);
    const edges = [1, 3, 4].flatMap((corner) => nodes[own[corner]].map((x, c) => x - nodes[own[0]][c]));
    expect(determinantAt(Float64Array.from(edges), 0)).toBeGreaterThan(0);
    const exact = own.flatMap((node) => [-1, -2, 3].map((slope) => slope * (owner ? 3 + nodes[node][2] : 2)));
    expect(
      worst(
        own.flatMap((node) => heatFlux.slice(3 * node, 3 * node + 3)),
        exact,
      ),
    ).toBeLessThan(1e-5);
  });
});

test("has a radial flux on a rational sphere, also at its collapsed face", () => {
  const model = hollowSphereOctant();
  const radius = { axes: model.patches[0].axes, coefficients: new Float64Array(18).fill(9).fill(11, 9) };
  const { points, temperature, heatFlux } = picture(model, [radius], [1]);
  const nodes = triples(points);
  expect(
    worst(
      temperature,
      nodes.map((node) => Math.hypot(...node)),
    ),
  ).toBeLessThan(1e-12);
  const errors = nodes.map((node, at) =>
    worst(
      heatFlux.slice(3 * at, 3 * at + 3),
      node.map((x) => -x / temperature[at]),
    ),
  );
  expect(Math.max(...errors.filter((_, at) => Math.hypot(nodes[at][0], nodes[at][1]) > 1e-9))).toBeLessThan(1e-6);
  expect(Math.max(...errors)).toBeLessThan(0.02);
});

test.each([0, 1e-6, -1e-6])("keeps the two sides of a kink apart, with the shape's knot moved by %d", (shift) => {
  const model = blockModel({
    blocks: [1, 1, 1],
    degree: 1,
    elements: 2,
    map: (x, y, z) => [x + Math.max(0, 4 * x - 2), y, z],
  });
  const temperature = planeOn(model.patches[0]);
  const [, v, w] = temperature.axes;
  model.patches[0].axes = [{ degree: 1, knots: Float64Array.of(0, 0, 0.5 + shift, 1, 1) }, v, w];
  const { points, heatFlux } = picture(model, [temperature], [1]);
  expect(
    worst(
      heatFlux,
      triples(points).flatMap(() => [-1, -2, 3]),
    ),
  ).toBeLessThan(1e-4);
});

test("takes a conductivity that jumps between patches from each patch's own side", () => {
  const model = blockModel({ blocks: [2, 1, 1], degree: 2, elements: 1 });
  const layers = "x < 0.5 ? 1 : 4";
  const { heatFlux } = picture(model, model.patches.map(planeOn), [layers, layers]);
  expect(triples(heatFlux).map(([x]) => x)).toEqual([...Array(27).fill(-1), ...Array(27).fill(-4)]);
});

test("writes a shape alone, or with a vector field in its own basis", () => {
  const model = hollowSphereOctant();
  expect(Object.keys(parse(writeFieldsVtu(model)))).toEqual(["patch", "points", "connectivity", "offsets", "types"]);
  const field = controlPointField("doubled", [model.patches[0].points.map((x) => 2 * x)]);
  const { points, doubled } = parse(writeFieldsVtu(model, [field]));
  expect(doubled).toEqual(points.map((x) => 2 * x));
});

test("stays under 25 MB for 100,000 coefficients", () => {
  const axis = uniformKnots(3, 44);
  const model = blockModel({ blocks: [1, 1, 1], degree: 1, elements: 1 });
  const temperature: ScalarSpline[] = [{ axes: [axis, axis, axis], coefficients: new Float64Array(47 ** 3) }];
  expect(writeVtu(model, { temperature }, heatOutputs({}, 1)).length).toBeLessThan(25e6);
});
