import { type Field, ONE, unchecked } from "../../../base/field.ts";
import { mapTriple } from "../../../base/triple.ts";
import { dot, minus, plus, scaled, type Vector } from "../../../geometry/primitives/vector.ts";
import { type Face, normalAxisOf, patchOf } from "../../../geometry/splines/model.ts";
import { assembleFaceLoads, type FaceIntegrand, integrateFaceLoads } from "../assembly/faces.ts";
import { type Grid, sampleShape } from "../assembly/sampling.ts";
import { hostOf, type Workspace } from "../assembly/workspace.ts";
import { cofactorsAt, outwardSign } from "../evaluation/frames.ts";
import { GridNodes } from "../evaluation/grid-nodes.ts";
import type { Moduli } from "./integrands.ts";
import type { FaceLoad } from "./loads.ts";
import type { HeldNode, Supports } from "./supports.ts";

/** A displacement, by its components, with what loads it. */
export interface Strained extends Moduli {
  components: Float64Array[];
  dilation?: Field[];
  tractions: FaceLoad[];
}

/** One component of stress · normal, times the element of area. */
function tractionIntegrand(workspace: Workspace, state: Strained, face: Face, axis: number): FaceIntegrand {
  const { team, shapes } = workspace;
  const host = hostOf(workspace, face);
  const patch = patchOf(host);
  const sample = (grid: Grid): Float64Array => {
    const nodes = new GridNodes(workspace, Object.fromEntries(state.components.entries()), patch, grid);
    const slopes = state.components.map((_, component) => nodes.gradients(String(component)));
    const [lambda, mu, dilation] = [state.lambda, state.mu, state.dilation].map(
      (fields) => fields && nodes.evaluate(unchecked(fields[patch])),
    ) as Float64Array[];
    const [samples, cofactors] = [sampleShape(team, shapes[patch], grid), new Float64Array(9)];
    const [sign, row] = [outwardSign(workspace, host), 3 * normalAxisOf(host)];
    const tractions = team.scratch.take(samples.count);
    for (let at = 0; at < samples.count; at++) {
      cofactorsAt(samples, at, cofactors);
      let sum = -(dilation?.[at] ?? 0) * cofactors[row + axis];
      for (let other = 0; other < slopes.length; other++) {
        sum += lambda[at] * slopes[other][3 * at + other] * cofactors[row + axis];
        sum += mu[at] * (slopes[axis][3 * at + other] + slopes[other][3 * at + axis]) * cofactors[row + other];
      }
      tractions[at] = sign * sum;
    }
    return tractions;
  };
  return { patch, face, tensor: false, smooth: false, sample };
}

/** Sizes along a node's restraints that add up to `force`, as near to `estimates` as can be, with `areas` as weights. */
function share({ restraints, basis }: HeldNode, force: Vector, estimates: number[], areas: number[]): number[] {
  const rest = restraints.reduce((left, { along }, at) => minus(left, scaled(along, estimates[at])), force);
  const rows = basis.map((unit) => restraints.map(({ along }) => dot(unit, along)));
  const targets = basis.map((unit) => dot(unit, rest));
  const product = (a: number[], b: number[]): number =>
    a.reduce((sum, value, at) => sum + areas[at] * value * b[at], 0);
  const sizes = [...estimates];
  rows.forEach((row, index) => {
    const square = product(row, row);
    for (let later = index + 1; later < rows.length; later++) {
      const overlap = product(rows[later], row) / square;
      rows[later] = rows[later].map((value, at) => value - overlap * row[at]);
      targets[later] -= overlap * targets[index];
    }
    for (const [at, value] of row.entries()) sizes[at] += (areas[at] * value * targets[index]) / square;
  });
  return sizes;
}

/**
 * The force on each held face, from what `product` leaves over of `load`, which balances exactly. Where faces share a
 * function, each takes what the stress says it bears, and the small rest is shared by area.
 */
export function reactionsOf(
  workspace: Workspace,
  { held, nodes }: Supports,
  state: Strained,
  product: Float64Array[],
  load: Float64Array[],
): Map<Face, Vector> {
  const dimension = state.components.length;
  const faces = [...new Set(held.map(({ face }) => face))];
  const integrands = faces.flatMap((face) => load.map((_, axis) => tractionIntegrand(workspace, state, face, axis)));
  const borne = integrateFaceLoads(workspace, integrands);
  const areas = assembleFaceLoads(
    workspace,
    faces.map((face) => ({ face, field: ONE })),
  );
  const [forces] = workspace.team.map(1, () => {
    for (const { on, axis, values } of state.tractions) {
      if (!faces.includes(on)) continue;
      const own = borne[dimension * faces.indexOf(on) + axis].values;
      for (let at = 0; at < own.length; at++) own[at] -= values[at];
    }
    const numbers = held.map(({ face }) => faces.indexOf(face));
    const vectorOf = (part: (axis: number) => number): Vector =>
      mapTriple([0, 1, 2], (axis) => (axis < dimension ? part(axis) : 0));
    const sums = faces.map((): Vector => [0, 0, 0]);
    for (const node of nodes) {
      const { restraints, places } = node;
      const force = vectorOf((axis) =>
        places.reduce((sum, place) => sum + product[axis][place] - load[axis][place], 0),
      );
      const estimates = restraints.map(({ hold, at, along }) =>
        dot(
          along,
          vectorOf((axis) => borne[dimension * numbers[hold] + axis].values[at]),
        ),
      );
      const weights = restraints.map(({ hold, at }) => Math.abs(areas[numbers[hold]].values[at]));
      const largest = Math.max(...weights) || 1;
      const sizes = share(
        node,
        force,
        estimates,
        weights.map((area) => area / largest + 1e-9),
      );
      for (const [index, { hold, along }] of restraints.entries())
        sums[numbers[hold]] = plus(sums[numbers[hold]], scaled(along, sizes[index]));
    }
    return new Map(faces.map((face, index) => [face, sums[index]]));
  });
  return forces;
}
