import { mapTriple, type Triple } from "../../../base/triple.ts";
import { type BasisSamples, sampleBasis } from "../../../geometry/splines/basis.ts";
import type { Machine } from "../../../numerics/kernels/linear-map.ts";
import { type Grid, inBatches, type PlacedSpline, sampleValues } from "../assembly/sampling.ts";
import { splineOver, type Workspace } from "../assembly/workspace.ts";
import type { PatchLayout, PlanAxis } from "../plan/plan.ts";

/** The highest sample of `sign` times a patch's field, and a bound on all of it. */
interface Peak {
  patch: number;
  value: number;
  /** In the patch's grid. */
  sample: number;
  bound: number;
}

/** Along coarse directions, a peak could hide between the Greville points. */
const FEW_FUNCTIONS = 6;
const SWEEPS = 12;

function samplePoints({ greville }: PlanAxis): Float64Array {
  if (greville.length > FEW_FUNCTIONS) return greville;
  return new Float64Array(2 * greville.length - 1).map((_, at) => (greville[at >> 1] + greville[(at + 1) >> 1]) / 2);
}

const gridOf = ({ axes }: PatchLayout): Grid => mapTriple(axes, samplePoints);

/** The least and greatest of a field's coefficients on a patch. */
export function boundsOn({ axes, sizes, offset, length }: PatchLayout, field: Float64Array): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let line = offset; line < offset + length; line += sizes[0]) {
    for (let at = line, end = line + axes[0].size; at < end; at++) {
      if (field[at] > high) high = field[at];
      if (field[at] < low) low = field[at];
    }
  }
  return [low, high];
}

/** The peaks of the field and of its negative. */
function scanPatch(machine: Machine, patch: number, layout: PatchLayout, spline: PlacedSpline): Peak[] {
  const [least, greatest] = boundsOn({ ...layout, offset: 0 }, spline.coefficients);
  const [high, low] = [greatest, -least].map((bound) => ({ patch, value: -Infinity, sample: 0, bound }));
  const grid = gridOf(layout);
  inBatches(machine, grid, 2, (batch, plane) => {
    const values = sampleValues(machine, spline, batch);
    const first = plane * grid[0].length * grid[1].length;
    for (let at = 0; at < values.length; at++) {
      if (values[at] > high.value) {
        high.value = values[at];
        high.sample = first + at;
      }
      if (-values[at] > low.value) {
        low.value = -values[at];
        low.sample = first + at;
      }
    }
  });
  return [high, low];
}

function valueAt({ sizes, coefficients }: PlacedSpline, [u, v, w]: Triple<BasisSamples>): number {
  let sum = 0;
  for (let k = 0; k < w.width; k++) {
    for (let j = 0; j < v.width; j++) {
      const line = u.first[0] + sizes[0] * (v.first[0] + j + sizes[1] * (w.first[0] + k));
      for (let i = 0; i < u.width; i++) sum += coefficients[line + i] * u.values[i] * v.values[j] * w.values[k];
    }
  }
  return sum;
}

/** Climbs from a sample along each direction in turn, with steps that shrink. */
function climb(layout: PatchLayout, spline: PlacedSpline, sign: number, { value, sample }: Peak): number {
  const grid = gridOf(layout);
  const [countU, countV] = [grid[0].length, grid[1].length];
  const indices = [sample % countU, Math.floor(sample / countU) % countV, Math.floor(sample / (countU * countV))];
  const point = grid.map((points, axis) => points[indices[axis]]);
  const reach = grid.map((points, axis) => (points[indices[axis] + 1] ?? 1) - (points[indices[axis] - 1] ?? 0));
  const bases = mapTriple(spline.axes, (knots, axis) => sampleBasis(knots, [point[axis]]));
  let best = value;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let axis = 0; axis < 3; axis++) {
      for (const step of [reach[axis] / 3, -reach[axis] / 3]) {
        const [kept, t] = [bases[axis], Math.min(1, Math.max(0, point[axis] + step * 0.6 ** sweep))];
        if (t === point[axis]) continue;
        bases[axis] = sampleBasis(spline.axes[axis], [t]);
        const tried = sign * valueAt(spline, bases);
        if (tried > best) [best, point[axis]] = [tried, t];
        else bases[axis] = kept;
      }
    }
  }
  return best;
}

/** The least and greatest value of a field. Its coefficients only bound them. */
export function extremesOf({ team, layouts }: Workspace, field: Float64Array): { min: number; max: number } {
  const splines = layouts.map((layout) => splineOver(layout, field));
  const scans = team.map(layouts.length, (patch) => scanPatch(team, patch, layouts[patch], splines[patch]));
  const [high, low] = team.map(2, (which) => {
    let best = -Infinity;
    for (const peak of scans.map((scan) => scan[which]).sort((a, b) => b.value - a.value)) {
      if (peak.bound <= best) continue;
      const climbed = climb(layouts[peak.patch], splines[peak.patch], 1 - 2 * which, peak);
      best = Math.max(best, Math.min(climbed, peak.bound));
    }
    return best;
  });
  return { min: -low, max: high };
}
