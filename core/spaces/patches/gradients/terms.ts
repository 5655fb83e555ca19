import type { Field } from "../../../base/field.ts";
import { type Face, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import type { Grid, PlacedSpline, ShapeSamples } from "../assembly/sampling.ts";
import { samplerOf, sampleShape, sampleValues } from "../assembly/sampling.ts";
import { splineOver, type Workspace } from "../assembly/workspace.ts";
import { addDrift, sampleSloped } from "./field-slopes.ts";
import { DERIVATIVES, type SampleDerivatives } from "./pull-back.ts";

/**
 * An objective ∫ (density(rise) + energy · ½ k |∇T|²), with the adjoint that stands for the change of T. Its
 * derivative by the shape is that of the objective less the equation tested with the adjoint, at fixed coefficients.
 */
export interface Lagrangian {
  density?: (rise: number) => number;
  energy: number;
  adjoint: Float64Array;
}

export interface State {
  workspace: Workspace;
  rise: Float64Array;
  level: number;
  functionals: Lagrangian[];
  /** For differences of the fields. */
  step: number;
}

/** Gives each functional's derivatives on a grid, whose samples have the given weights. */
export type Term = (
  grid: Grid,
  weights: Float64Array,
  take: (functional: number, derivatives: SampleDerivatives) => void,
) => void;

/** The patch's volume, as the functional numbered `index`. It needs the shape alone. */
export function volumeTerm({ team, shapes }: Workspace, patch: number, index: number): Term {
  return (grid, weights, take) => {
    const { count, tangents } = sampleShape(team, shapes[patch], grid);
    const [derivatives, scalars, level] = [DERIVATIVES, 3, 3].map((arrays) =>
      team.scratch.take(arrays * count).fill(0),
    );
    scalars.fill(1).set(weights);
    const flat = addressOf(level);
    team.kernels.strain(count, addressOf(tangents), flat, flat, addressOf(scalars), addressOf(derivatives));
    take(index, derivatives);
  };
}

/** Diffusion and the source within a patch. */
export function bodyTerm(
  { workspace, rise, functionals, step }: State,
  patch: number,
  diffusion: Field,
  source: Field,
): Term {
  const { team, shapes, layouts } = workspace;
  const { kernels, scratch } = team;
  return (grid, weights, take) => {
    const samples = sampleShape(team, shapes[patch], grid);
    const { count } = samples;
    const own = splineOver(layouts[patch], rise);
    const sample = samplerOf(team, own, grid);
    const [values, slopes] = sample(own);
    const [k, f] = [diffusion, source].map((field) => sampleSloped(team, field, samples, step));
    const [derivatives, scalars] = [scratch.take(DERIVATIVES * count), scratch.take(3 * count)];
    const [volumes, density] = [scalars.subarray(0, count), scalars.subarray(2 * count)];
    functionals.forEach(({ density: densityAt, energy, adjoint }, index) => {
      const [tests, pulls] = sample(splineOver(layouts[patch], adjoint));
      kernels.combine(3 * count, addressOf(pulls), addressOf(pulls), -energy / 2, addressOf(slopes));
      scalars.set(weights);
      scalars.set(k.values, count);
      for (let at = 0; at < count; at++) density[at] = f.values[at] * tests[at];
      for (let at = 0; densityAt && at < count; at++) density[at] += densityAt(values[at]);
      kernels.strain(
        count,
        addressOf(samples.tangents),
        addressOf(slopes),
        addressOf(pulls),
        addressOf(scalars),
        addressOf(derivatives),
      );
      derivatives.fill(0, 9 * count);
      addDrift(derivatives, k, density);
      kernels.scale(count, addressOf(tests), addressOf(tests), addressOf(volumes));
      addDrift(derivatives, f, tests);
      take(index, derivatives);
    });
  };
}

/** Writes the derivatives of Σ density · area by the tangents, and returns the elements of area. */
function stretchFace(
  { count, tangents }: ShapeSamples,
  face: Face,
  density: Float64Array,
  out: SampleDerivatives,
): Float64Array {
  const [a, b] = tangentAxesOf(face).map((axis) => 3 * axis * count);
  return density.map((factor, sample) => {
    let [aa, ab, bb] = [0, 0, 0];
    for (let at = sample; at < 3 * count; at += count) {
      aa += tangents[a + at] * tangents[a + at];
      ab += tangents[a + at] * tangents[b + at];
      bb += tangents[b + at] * tangents[b + at];
    }
    const area = Math.sqrt(Math.max(0, aa * bb - ab * ab));
    for (let at = sample; area > 0 && at < 3 * count; at += count) {
      out[a + at] = (factor * (bb * tangents[a + at] - ab * tangents[b + at])) / area;
      out[b + at] = (factor * (aa * tangents[b + at] - ab * tangents[a + at])) / area;
    }
    return area;
  });
}

/** A face through which `inflow` less `coefficient` times the solution enters. */
export interface Exchange {
  face: Face;
  inflow: Field;
  coefficient: Field;
  /** For each functional, what to take off its adjoint: its mean over the faces that share a fixed total. */
  means?: number[];
  /** At a contact, each place on the face and then its partner. The jump between them stands for any field. */
  partners?: Int32Array;
}

export function faceTerm(
  { workspace, rise, level, functionals, step }: State,
  { face, inflow, coefficient, means, partners }: Exchange,
): Term {
  const { team, shapes, layouts } = workspace;
  const layout = layouts[patchOf(face)];
  const splineOf = (field: Float64Array): PlacedSpline => {
    if (!partners) return splineOver(layout, field);
    const coefficients = team.scratch.take(layout.length).fill(0);
    for (let at = 0; at < partners.length; at += 2)
      coefficients[partners[at] - layout.offset] = field[partners[at]] - field[partners[at + 1]];
    return { ...splineOver(layout, field), coefficients };
  };
  return (grid, weights, take) => {
    const samples = sampleShape(team, shapes[patchOf(face)], grid);
    const solved = sampleValues(team, splineOf(rise), grid).map((value) => (partners ? value : value + level));
    const [q, h] = [inflow, coefficient].map((field) => sampleSloped(team, field, samples, step));
    functionals.forEach(({ adjoint }, index) => {
      const mean = means?.[index] ?? 0;
      const tests = sampleValues(team, splineOf(adjoint), grid).map((value, at) => (value - mean) * weights[at]);
      const derivatives = team.scratch.take(DERIVATIVES * samples.count).fill(0);
      const density = tests.map((test, at) => test * (q.values[at] - h.values[at] * solved[at]));
      const areas = stretchFace(samples, face, density, derivatives).map((area, at) => area * tests[at]);
      addDrift(derivatives, q, areas);
      addDrift(
        derivatives,
        h,
        areas.map((area, at) => -area * solved[at]),
      );
      take(index, derivatives);
    });
  };
}

/** A held value that changes as its Greville points move. `pulls` are each functional's slopes by those values. */
export function fixedTerm({ workspace, step }: State, face: Face, held: Field, pulls: Float64Array[]): Term {
  const { team, shapes } = workspace;
  let done = 0;
  return (grid, _, take) => {
    const samples = sampleShape(team, shapes[patchOf(face)], grid);
    const sloped = sampleSloped(team, held, samples, step);
    pulls.forEach((pull, index) => {
      const derivatives = team.scratch.take(DERIVATIVES * samples.count).fill(0);
      addDrift(derivatives, sloped, pull.subarray(done, done + samples.count));
      take(index, derivatives);
    });
    done += samples.count;
  };
}
