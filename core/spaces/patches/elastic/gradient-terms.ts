import { type Field, unchecked } from "../../../base/field.ts";
import { cross, dot, minus, norm, scaled, type Vector, vectorAt } from "../../../geometry/primitives/vector.ts";
import { type Face, normalAxisOf, patchOf } from "../../../geometry/splines/model.ts";
import type { Traction } from "../../vector-system.ts";
import { type ShapeSamples, samplerOf, sampleShape, sampleValues } from "../assembly/sampling.ts";
import { hostOf, splineOver, type Workspace } from "../assembly/workspace.ts";
import { cofactorsAt, outwardSign, tangentsAt } from "../evaluation/frames.ts";
import { addDrift, sampleSloped } from "../gradients/field-slopes.ts";
import { DERIVATIVES } from "../gradients/pull-back.ts";
import type { Term } from "../gradients/terms.ts";

/** With the adjoint z, the energy changes as a(u, u / 2 - z) + load(z) does at fixed coefficients. */
export interface EnergyState {
  workspace: Workspace;
  /** The components of u and z. */
  field: Float64Array[];
  adjoint: Float64Array[];
  /** For differences of the fields, on each patch. */
  steps: number[];
}

/** Writes the gradient of each component by x, y and z, from slopes by the parameters. */
function toGradient(slopes: Float64Array[], sample: number, inverse: Float64Array, out: Float64Array): void {
  for (let i = 0; i < slopes.length; i++) {
    const [own, count] = [slopes[i], slopes[i].length / 3];
    for (let k = 0; k < 3; k++)
      out[3 * i + k] =
        own[sample] * inverse[k] + own[count + sample] * inverse[3 + k] + own[2 * count + sample] * inverse[6 + k];
  }
}

/** Strain and body forces within a patch, by Eshelby's tensor. */
export function strainTerm(
  { workspace, field, adjoint, steps }: EnergyState,
  patch: number,
  [lambdaField, muField]: Field[],
  body: Field[],
): Term {
  const { team, shapes, layouts } = workspace;
  return (grid, weights, take) => {
    const samples = sampleShape(team, shapes[patch], grid);
    const { count } = samples;
    const sampler = samplerOf(team, splineOver(layouts[patch], field[0]), grid);
    const [own, tests] = [field, adjoint].map((parts) =>
      parts.map((part) => sampler(splineOver(layouts[patch], part))),
    );
    const [lambda, mu, ...forces] = [lambdaField, muField, ...body.slice(0, field.length)].map((each) =>
      sampleSloped(team, unchecked(each), samples, steps[patch]),
    );
    const slopes = own.map(([, each]) => each);
    const mixed = tests.map(([, each], i) => each.map((slope, at) => slopes[i][at] / 2 - slope));
    const derivatives = team.scratch.take(DERIVATIVES * count).fill(0);
    const [volumes, swelling, shearing] = [0, 1, 2].map(() => team.scratch.take(count).fill(0));
    const [inverse, u, m] = [0, 1, 2].map(() => new Float64Array(9));
    for (let at = 0; at < count; at++) {
      const jacobian = cofactorsAt(samples, at, inverse);
      if (jacobian === 0) continue;
      for (let entry = 0; entry < 9; entry++) inverse[entry] /= jacobian;
      toGradient(slopes, at, inverse, u);
      toGradient(mixed, at, inverse, m);
      const volume = weights[at] * Math.abs(jacobian);
      const divU = u[0] + u[4] + u[8];
      const divM = m[0] + m[4] + m[8];
      let shear = 0;
      for (let i = 0; i < 3; i++) for (let k = 0; k < 3; k++) shear += (u[3 * i + k] + u[3 * k + i]) * m[3 * i + k];
      let density = lambda.values[at] * divU * divM + mu.values[at] * shear;
      for (let i = 0; i < forces.length; i++) density += forces[i].values[at] * tests[i][0][at];
      volumes[at] = volume;
      swelling[at] = volume * divU * divM;
      shearing[at] = volume * shear;
      for (let k = 0; k < 3; k++) {
        for (let l = 0; l < 3; l++) {
          let eshelby = (k === l ? density : 0) - lambda.values[at] * (u[3 * l + k] * divM + m[3 * l + k] * divU);
          for (let i = 0; i < 3; i++)
            eshelby -=
              mu.values[at] *
              (u[3 * i + k] * (m[3 * i + l] + m[3 * l + i]) + m[3 * i + k] * (u[3 * i + l] + u[3 * l + i]));
          for (let a = 0; a < 3; a++) derivatives[(3 * a + k) * count + at] += volume * eshelby * inverse[3 * a + l];
        }
      }
    }
    addDrift(derivatives, lambda, swelling);
    addDrift(derivatives, mu, shearing);
    for (const [i, force] of forces.entries())
      addDrift(
        derivatives,
        force,
        volumes.map((volume, at) => volume * tests[i][0][at]),
      );
    take(0, derivatives);
  };
}

/** Visits the outward vectors of area of a face. `pullOf` gives the derivative of a sum by each. */
function pullAreas(
  workspace: Workspace,
  host: Face,
  samples: ShapeSamples,
  pullOf: (area: Vector, sample: number) => Vector,
): Float64Array {
  const { count } = samples;
  const derivatives = workspace.team.scratch.take(DERIVATIVES * count).fill(0);
  const [a, b, sign] = [(normalAxisOf(host) + 1) % 3, (normalAxisOf(host) + 2) % 3, outwardSign(workspace, host)];
  for (let sample = 0; sample < count; sample++) {
    const tangents = tangentsAt(samples, sample);
    const area = scaled(cross(tangents[a], tangents[b]), sign);
    if (norm(area) === 0) continue;
    const pull = scaled(pullOf(area, sample), sign);
    const [byA, byB] = [cross(tangents[b], pull), cross(pull, tangents[a])];
    for (let k = 0; k < 3; k++) {
      derivatives[(3 * a + k) * count + sample] = byA[k];
      derivatives[(3 * b + k) * count + sample] = byB[k];
    }
  }
  return derivatives;
}

/** The work of a traction on the adjoint. One that keeps its total loses `mean` of it for each unit of new area. */
export function tractionTerm(
  { workspace, adjoint, steps }: EnergyState,
  { face, direction, field }: Traction,
  mean: number,
): Term {
  const { team, shapes, layouts } = workspace;
  const host = hostOf(workspace, face);
  const patch = patchOf(host);
  return (grid, weights, take) => {
    const samples = sampleShape(team, shapes[patch], grid);
    const tests = adjoint.map((part) => sampleValues(team, splineOver(layouts[patch], part), grid));
    const load = sampleSloped(team, unchecked(field), samples, steps[patch]);
    const works = new Float64Array(samples.count);
    const derivatives = pullAreas(workspace, host, samples, (area, at) => {
      if (weights[at] === 0) return [0, 0, 0];
      const test: Vector = [tests[0][at], tests[1][at], tests[2]?.[at] ?? 0];
      works[at] = weights[at] * (direction === "normal" ? dot(area, test) : norm(area) * test[direction]);
      if (direction === "normal") return scaled(test, weights[at] * load.values[at]);
      return scaled(area, (weights[at] * (load.values[at] * test[direction] - mean)) / norm(area));
    });
    addDrift(derivatives, load, works);
    take(0, derivatives);
  };
}

/** A support at its Greville points, given the slopes by its value there and by its unit normal. */
export function supportTerm(
  { workspace, steps }: EnergyState,
  host: Face,
  value: Field,
  pulls: { values: Float64Array; normals: Float64Array },
): Term {
  const { team, shapes } = workspace;
  let done = 0;
  return (grid, _, take) => {
    const samples = sampleShape(team, shapes[patchOf(host)], grid);
    const derivatives = pullAreas(workspace, host, samples, (area, at) => {
      const pull = vectorAt(pulls.normals, done + at);
      return scaled(minus(pull, scaled(area, dot(pull, area) / dot(area, area))), 1 / norm(area));
    });
    const sloped = sampleSloped(team, unchecked(value), samples, steps[patchOf(host)]);
    addDrift(derivatives, sloped, pulls.values.subarray(done, done + samples.count));
    take(0, derivatives);
    done += samples.count;
  };
}
