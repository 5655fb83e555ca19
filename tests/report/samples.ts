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

/** A box from the origin to (length, 1, 1), of two patches, at the temperature `slope`. */
export function boxSolution(length) {
  const model = blockModel({ blocks: [2, 1, 1], degree: 2, elements: 1, map: (x, y, z) => [length * x, y, z] });
  return Buffer.from(writeSolution(model, { temperature: linearOn(model, slope) }));
}

/** The row of `boxSolution(length)`. */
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

export const readBox = async (name) => boxSolution(Number.parseFloat(name));

export const reportOf = (rows, more = {}) => makeReport({ title: "boxes", rows, readFile: readBox, ...more });

export const dataOf = (html) => JSON.parse(new RegExp(`id="${DATA_ELEMENT}">(.*?)</script>`, "s").exec(html)[1]);

export const AWKWARD = [
  "</script><b id=injected>bold</b>",
  "<!--<script>",
  "<!--data-->",
  "__proto__",
  "$& $' \u2028 \ud800 é",
];
