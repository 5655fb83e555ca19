import { writeMeshVtu } from "../../core/formats/results/mesh-vtu.ts";
import { writeVtu } from "../../core/formats/results/vtu.ts";
import { writeSolution } from "../../core/formats/splines/gismo-writer.ts";
import { blockModel } from "../../core/geometry/shapes/blocks.ts";
import { DATA_ELEMENT } from "../../report/data.ts";
import { makeReport } from "../../report/report.ts";

/** A linear temperature, which has the values at the control points as its coefficients. */
export const linearOn = (model, temperature) =>
  model.patches.map(({ axes, points }) => ({
    axes,
    coefficients: Float64Array.from({ length: points.length / 3 }, (_, at) =>
      temperature(...points.subarray(3 * at, 3 * at + 3)),
    ),
  }));

export const slope = (x, y, z) => 10 * x + 2 * y + 20 * z;

/** A box from the origin to (length, 1, 1), of two patches. */
export const boxModel = (length) =>
  blockModel({ blocks: [2, 1, 1], degree: 2, elements: 1, map: (x, y, z) => [length * x, y, z] });

export const TEMPERATURE = {
  ...{ name: "temperature", components: 1, type: "Float64" },
  derive: (nodes) => nodes.values("temperature"),
};

export const vtuOf = (model, temperature = linearOn(model, slope), outputs = [TEMPERATURE]) =>
  writeVtu(model, { temperature }, outputs);

/** The unit cube as a solid at the temperature `slope`: `count` squares along each edge, and no cell at the surface. */
export function solidVtu(count) {
  const [row, points, triangles, hexahedra] = [count + 1, [], [], []];
  const steps = [1, row, row * row];
  for (let node = 0; node < row ** 3; node++) {
    const place = steps.map((step) => Math.floor(node / step) % row);
    points.push(place.map((index) => index / count));
    const square = (a, b) => [node, node + steps[a], node + steps[a] + steps[b], node + steps[b]];
    if (place.every((index) => index > 0 && index < count - 1)) {
      hexahedra.push(...square(0, 1), ...square(0, 1).map((corner) => corner + steps[2]));
    }
    for (const [normal, a, b] of [
      [0, 1, 2],
      [1, 2, 0],
      [2, 0, 1],
    ]) {
      if (place[normal] % count !== 0 || Math.max(place[a], place[b]) === count) continue;
      triangles.push(...[0, 1, 2, 0, 2, 3].map((corner) => square(a, b)[corner]));
    }
  }
  const mesh = { points: points.flat(), bodies: new Int32Array(points.length), triangles, hexahedra };
  const values = Float64Array.from(points, (point) => slope(...point));
  return writeMeshVtu(mesh, { temperature: { values } }, [TEMPERATURE]);
}

/** The row of `boxModel(length)` at the temperature `slope`. */
export const boxRow = (name, length, changes = {}) => ({
  ...{ name, status: "ok", file: `${name}.xml`, family: "boxes", parameters: { length } },
  ...{ patches: 2, boundaryFaces: 10, dofs: 45, volume: length, energy: 252 * length, iterations: 9, residual: 3e-11 },
  ...{ meanTemperature: 5 * length + 11, minTemperature: 0, maxTemperature: slope(length, 1, 1) },
  seconds: { plan: 0, assemble: 0.0012345678, solve: 0.0023456789, total: 0.0045678912 },
  warnings: [],
  files: [`${length}.vtu`, `${length}.solution.xml`],
  ...changes,
});

export const failedRow = (name, cause) => ({
  ...{ name, status: "failed", file: `${name}.xml` },
  ...{ error: `${name}.xml: ${cause}`, warnings: [] },
});

/** Lengths from 1 to under 3, in a shuffled order. */
export const boxRows = (count) =>
  Array.from({ length: count }, (_, index) => boxRow(`box-${index}`, 1 + (2 * ((index * 7919 + 3) % count)) / count));

export async function readBox(name, outputs = [TEMPERATURE]) {
  const model = boxModel(Number.parseFloat(name));
  if (name.endsWith(".vtu")) return vtuOf(model, undefined, outputs);
  return Buffer.from(writeSolution(model, { temperature: linearOn(model, slope) }));
}

export const reportOf = (rows, more = {}) => makeReport({ title: "boxes", rows, readFile: readBox, ...more });

export const dataOf = (html) => JSON.parse(new RegExp(`id="${DATA_ELEMENT}">(.*?)</script>`, "s").exec(html)[1]);

export const AWKWARD = [
  "</script><b id=injected>bold</b>",
  "<!--<script>",
  "<!--data-->",
  "__proto__",
  "$& $' \u2028 \ud800 é",
];
