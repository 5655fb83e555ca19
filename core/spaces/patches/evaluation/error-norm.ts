import type { Field } from "../../../base/field.ts";
import { mapTriple } from "../../../base/triple.ts";
import { compositeGaussRule } from "../../../numerics/gauss.ts";
import { sampleField, sampleVolumes } from "../assembly/integrands.ts";
import { inBatches, sampleShape, sampleValues, sliceGrid } from "../assembly/sampling.ts";
import { splineOver, type Workspace } from "../assembly/workspace.ts";

/** Elements along w in a task. */
const LAYERS = 4;

/** The L2 norms of `field - exact` and of `exact`. With p + 1 points the first would read low, so p + 2 are used. */
export function errorNorms(workspace: Workspace, field: Float64Array, exact: Field): { error: number; exact: number } {
  const { team, layouts, shapes } = workspace;
  const tasks = layouts.flatMap(({ axes }, patch) =>
    Array.from({ length: Math.ceil(axes[2].firstFunction.length / LAYERS) }, (_, layer) => ({ patch, layer })),
  );
  const squares = team.map(tasks.length, (task) => {
    const { patch, layer } = tasks[task];
    const { axes } = layouts[patch];
    const rules = mapTriple(axes, ({ breaks, degree }) => compositeGaussRule(breaks, degree + 2));
    const [u, v, w] = rules.map((rule) => rule.weights);
    const [start, end] = [layer, layer + 1].map((index) => index * LAYERS * (axes[2].degree + 2));
    const grid = sliceGrid(
      mapTriple(rules, (rule) => rule.points),
      2,
      start,
      end,
    );
    const sums = { error: 0, exact: 0 };
    inBatches(team, grid, 2, (batch, first) => {
      const samples = sampleShape(team, shapes[patch], batch);
      const [volumes, truth] = [sampleVolumes(team, samples), sampleField(team, exact, samples)];
      const values = sampleValues(team, splineOver(layouts[patch], field), batch);
      for (let line = 0, at = 0; at < samples.count; line++) {
        const across = v[line % v.length] * w[start + first + Math.floor(line / v.length)];
        for (let i = 0; i < u.length; i++, at++) {
          const weight = across * u[i] * volumes[at];
          const difference = values[at] - truth[at];
          sums.error += weight * difference * difference;
          sums.exact += weight * truth[at] * truth[at];
        }
      }
    });
    return sums;
  });
  const norm = (key: "error" | "exact"): number => Math.sqrt(squares.reduce((sum, part) => sum + part[key], 0));
  return { error: norm("error"), exact: norm("exact") };
}
