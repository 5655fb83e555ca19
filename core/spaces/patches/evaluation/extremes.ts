import { mapTriple, type Triple } from "../../../base/triple.ts";
import { type BasisSamples, sampleBasis } from "../../../geometry/splines/basis.ts";
import type { Machine } from "../../../numerics/kernels/linear-map.ts";
import { type Grid, inBatches, type PlacedSpline, sampleValues } from "../assembly/sampling.ts";
import { splineOver, type Workspace } from "../assembly/workspace.ts";
import type { PatchLayout, PlanAxis } from "../plan/plan.ts";

/** The highest sample of `sign` times a patch's field. */
interface Peak {
  value: number;
  /** In the patch's grid. */
  sample: number;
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
  let low = Infinity;
  let high = -Infinity;
  for (let line = offset; line < offset + length; line += sizes[0]) {
    for (let at = line, end = line + axes[0].size; at < end; at++) {
      if (field[at] > high) high = field[at];
      if (field[at] < low) low = field[at];
    }
  }
  return [low, high];
}

function scanPatch(machine: Machine, grid: Grid, spline: PlacedSpline, sign: number): Peak {
  const peak = { value: -Infinity, sample: 0 };
  inBatches(machine, grid, 2, (batch, plane) => {
    const values = sampleValues(machine, spline, batch);
    let top = 0;
    for (let at = 1; at < values.length; at++) if (sign * values[at] > sign * values[top]) top = at;
    if (sign * values[top] <= peak.value) return;
    peak.value = sign * values[top];
    peak.sample = plane * grid[0].length * grid[1].length + top;
  });
  return peak;
}

function valueAt({ sizes, coefficients }: PlacedSpline, bases: Triple<BasisSamples>): number {
  const u = bases[0];
  const v = bases[1];
  const w = bases[2];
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
function climb(grid: Grid, spline: PlacedSpline, sign: number, { value, sample }: Peak): number {
  const [countU, countV] = [grid[0].length, grid[1].length];
  const indices = [sample % countU, Math.floor(sample / countU) % countV, Math.floor(sample / (countU * countV))];
  const point = grid.map((points, axis) => points[indices[axis]]);
  const reach = grid.map((points, axis) => (points[indices[axis] + 1] ?? 1) - (points[indices[axis] - 1] ?? 0));
  const bases = mapTriple(spline.axes, (knots, axis) => sampleBasis(knots, [point[axis]]));
  const spares = mapTriple(spline.axes, (knots) => sampleBasis(knots, [0]));
  const t = [0];
  let best = value;
  for (let sweep = 0, share = 1 / 3; sweep < SWEEPS; sweep++, share *= 0.6) {
    for (let axis = 0; axis < 3; axis++) {
      for (let way = 1; way >= -1; way -= 2) {
        t[0] = Math.min(1, Math.max(0, point[axis] + way * share * reach[axis]));
        if (t[0] === point[axis]) continue;
        const kept = bases[axis];
        bases[axis] = sampleBasis(spline.axes[axis], t, spares[axis]);
        const tried = sign * valueAt(spline, bases);
        if (tried > best) {
          best = tried;
          point[axis] = t[0];
          spares[axis] = kept;
        } else bases[axis] = kept;
      }
    }
  }
  return best;
}

/** The least and greatest value of a field. Its coefficients only bound them, which spares most patches the search. */
export function extremesOf({ team, layouts }: Workspace, field: Float64Array): { min: number; max: number } {
  const bounds = team.map(layouts.length, (patch) => boundsOn(layouts[patch], field));
  const boundOf = (patch: number, sign: number): number => sign * bounds[patch][(sign + 1) / 2];
  const peakOn = (patch: number, sign: number): number => {
    const [grid, spline, bound] = [gridOf(layouts[patch]), splineOver(layouts[patch], field), boundOf(patch, sign)];
    const peak = scanPatch(team, grid, spline, sign);
    return peak.value >= bound ? bound : Math.min(bound, climb(grid, spline, sign, peak));
  };
  const [low, high] = team.map(2, (which) => {
    const sign = 2 * which - 1;
    let best = -Infinity;
    for (const patch of [...layouts.keys()].sort((a, b) => boundOf(b, sign) - boundOf(a, sign)))
      if (boundOf(patch, sign) > best) best = Math.max(best, peakOn(patch, sign));
    return best;
  });
  return { min: -low, max: high };
}
