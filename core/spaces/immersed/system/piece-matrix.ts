import { isWhole, volumeOfCell } from "../cutting/cell.ts";
import { Element, VALUE } from "../integration/element.ts";
import type { PointList } from "../integration/integrator.ts";
import { EXACT, Room } from "../integration/integrator.ts";
import type { Sampler } from "../integration/sampler.ts";
import { GAUSS_WEIGHTS, NODES, NORMAL, POINT } from "../integration/tables.ts";
import type { Form, Material } from "./form.ts";
import { blockOf, byFace, identity, materialsOf } from "./form.ts";
import type { Grip } from "./grips.ts";
import { gripsOf } from "./grips.ts";

/** What keeps a matrix definite. Both are raised where a factorization fails. */
export interface Safeguards {
  /** The share of the whole cell's stiffness that each cut piece gets, without which slivers drown in rounding. */
  filler: number;
  /** A factor on the penalty of held faces. */
  tightening: number;
}

/** Writes the product of `values` with one component of the points' normals. False where that is nothing. */
export function timesNormal(
  { count, data }: PointList,
  axis: number,
  out: Float64Array,
  values?: Float64Array,
): boolean {
  let some = false;
  for (let point = 0; point < count; point++) {
    const part = data[POINT * point + NORMAL + axis];
    out[point] = values ? part * values[point] : part;
    some ||= Math.abs(part) > 1e-12;
  }
  return some;
}

/** Gives the matrix of the sampler's piece. Dust is pinned at zero. */
export function pieceMatrices(form: Form, sampler: Sampler, safeguards: Safeguards): (dust: boolean) => Float64Array {
  const { components, stiffness, mass } = form;
  const element = new Element(sampler, components);
  const [weights, powers] = [NODES, 27].map((count) => sampler.team.scratch.take(count));
  const factors = new Room(sampler.team);
  const materialOf = materialsOf(form, sampler);
  const [films, holds] = [byFace(form.films), byFace(form.holds)];
  const [unit, block, projected] = [identity(components), identity(components), identity(components)];

  function addTensor(tensor: Float64Array, volume: number): void {
    for (let row = 0; row < 3; row++)
      for (let column = row; column < 3; column++)
        if (blockOf(tensor, components, row, column, block))
          element.add(row, column, weights, block, row === column ? volume / 2 : volume);
  }

  function addStiffness({ tensor }: Material): void {
    const { piece, cell } = sampler;
    if (isWhole(piece) && stiffness.some(({ fields }) => fields[cell.body].constant === undefined)) {
      for (const term of stiffness) {
        sampler.times(piece.weights, sampler.sample(term.fields[cell.body], sampler.nodes), weights);
        addTensor(term.tensor, volumeOfCell(cell));
      }
      return;
    }
    // A cut piece's weights are not all positive, so only a uniform material is sure to leave it definite.
    const filler = isWhole(piece) ? 0 : safeguards.filler;
    for (let node = 0; node < NODES; node++) weights[node] = piece.weights[node] + filler * GAUSS_WEIGHTS[node];
    addTensor(tensor, volumeOfCell(cell));
  }

  function addGrip(grip: Grip, { tensor, modulus }: Material): void {
    const { projector, tightness } = grip;
    const points = sampler.pointsOn(grip, EXACT);
    const penalty = safeguards.tightening * tightness * modulus;
    element.add(VALUE, VALUE, sampler.weigh(points, undefined, weights), projector, penalty / 2);
    if (grip.bare) return;
    const normals = factors.atLeast(points.count);
    for (let axis = 0; axis < 3; axis++) {
      if (!timesNormal(points, axis, normals)) continue;
      sampler.weigh(points, normals, weights);
      for (let slope = 0; slope < 3; slope++) {
        if (!blockOf(tensor, components, axis, slope, block)) continue;
        projected.fill(0);
        for (let a = 0; a < components; a++)
          for (let b = 0; b < components; b++)
            for (let c = 0; c < components; c++)
              projected[a * components + c] += projector[a * components + b] * block[b * components + c];
        element.add(VALUE, slope, weights, projected, -1);
      }
    }
  }

  return (dust) => {
    const { piece, cell } = sampler;
    const volume = volumeOfCell(cell);
    const material = materialOf();
    element.startMatrix();
    if (stiffness.length > 0) addStiffness(material);
    if (mass) {
      sampler.times(piece.weights, sampler.atNodes(sampler.fit(mass[cell.body], powers)), weights);
      element.add(VALUE, VALUE, weights, unit, volume / 2);
    }
    if (dust) {
      weights.set(GAUSS_WEIGHTS);
      element.add(VALUE, VALUE, weights, unit, material.modulus * Math.cbrt(volume));
    }
    for (const facet of piece.facets) {
      for (const { field } of films.get(facet.face) ?? [])
        element.add(VALUE, VALUE, sampler.weighFacet(facet, field, weights), unit, 0.5);
    }
    for (const grip of gripsOf(sampler.mesh.tree, piece, holds)) addGrip(grip, material);
    return element.finish();
  };
}
