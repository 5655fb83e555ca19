import { norm } from "../../../geometry/primitives/vector.ts";
import type { Model } from "../../../geometry/splines/model.ts";
import { sampleField } from "../assembly/integrands.ts";
import { sampleShape } from "../assembly/sampling.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { tangentsAt } from "../evaluation/frames.ts";
import type { Moduli } from "./integrands.ts";

/** The most by which a shape may magnify errors in the coefficients, for polynomials to stand in for them. */
const MOST_MAGNIFICATION = 1500;
const SAMPLES = Float64Array.of(0.2, 0.5, 0.8);

/**
 * Whether the stiffness needs Gauss points. A slender part turns far more than it strains, and a rubbery one shears far
 * more than it swells, so their energy is a small difference of large terms.
 */
export function isDelicate(workspace: Workspace, { planar }: Model, { lambda, mu }: Moduli): boolean {
  const { team, shapes } = workspace;
  const patches = team.map(shapes.length, (patch) => {
    const samples = sampleShape(team, shapes[patch], [SAMPLES, SAMPLES, SAMPLES]);
    const [lambdas, mus] = [lambda, mu].map((fields) => sampleField(team, fields[patch], samples));
    const { x, y, z } = samples.points();
    const sides = tangentsAt(samples, samples.count >> 1).slice(0, planar ? 2 : 3);
    return {
      ranges: (planar ? [x, y] : [x, y, z]).map((values) => [Math.min(...values), Math.max(...values)]),
      thickness: Math.min(...sides.map(norm)),
      stiffest: Math.max(...mus.map((value, at) => lambdas[at] + 2 * value)),
      softest: Math.min(...mus),
    };
  });
  const least = (of: (patch: (typeof patches)[number]) => number): number => Math.min(...patches.map(of));
  const extents = patches[0].ranges.map(
    (_, axis) => -least(({ ranges }) => -ranges[axis][1]) - least(({ ranges }) => ranges[axis][0]),
  );
  const slenderness = Math.hypot(...extents) / least(({ thickness }) => thickness);
  const contrast = -least(({ stiffest }) => -stiffest) / least(({ softest }) => softest);
  return !(slenderness ** 2 * contrast < MOST_MAGNIFICATION);
}
