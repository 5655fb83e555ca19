import { unchecked } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import type { Face } from "../../../geometry/splines/model.ts";
import { SLOTS } from "../basis/basis.ts";
import { isWhole, volumeOfCell } from "../cutting/cell.ts";
import type { PointList } from "../integration/integrator.ts";
import { EXACT, Room } from "../integration/integrator.ts";
import type { Mesh, Sampler } from "../integration/sampler.ts";
import { sumOverLeaves } from "../integration/sampler.ts";
import { AREA, NODES, NORMAL, POINT } from "../integration/tables.ts";
import type { Form, Load } from "./form.ts";
import { byFace, materialsOf } from "./form.ts";
import type { Grip } from "./grips.ts";
import { gripsOf } from "./grips.ts";
import type { Safeguards } from "./piece-matrix.ts";

/** A solved field on the sampler's piece. */
export class LocalSolution {
  /** Of each component. */
  readonly powers: Float64Array[];
  readonly #sampler: Sampler;
  readonly #field: Float64Array;
  readonly #room: Room;

  constructor(sampler: Sampler, field: Float64Array, components: number) {
    this.powers = Array.from({ length: components }, () => sampler.team.scratch.take(SLOTS));
    this.#sampler = sampler;
    this.#field = field;
    this.#room = new Room(sampler.team);
  }

  /** Takes up the sampler's piece. */
  read(): void {
    const { powers } = this;
    for (let part = 0; part < powers.length; part++)
      this.#sampler.powersOf(this.#field, powers[part], powers.length, part);
  }

  /** Component by component, the value and the slopes at each point. Until the next call. */
  at(points: PointList): Float64Array {
    const { powers } = this;
    const out = this.#room.atLeast(4 * powers.length * points.count);
    for (let part = 0; part < powers.length; part++)
      this.#sampler.evaluate(powers[part], points, out, 4 * part * points.count);
    return out;
  }

  /** Writes the flux through the surface at each point, component by component, from what `at` gave. */
  fluxes({ count, data }: PointList, slopes: Float64Array, tensor: Float64Array, out: Float64Array): Float64Array {
    const size = 3 * this.powers.length;
    out.fill(0, 0, this.powers.length * count);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const entry = tensor[size * row + column];
        if (entry === 0) continue;
        const to = count * Math.floor(row / 3);
        const normal = NORMAL + (row % 3);
        const from = slopeAt(column, count);
        for (let point = 0; point < count; point++)
          out[to + point] += entry * data[POINT * point + normal] * slopes[from + 4 * point];
      }
    }
    return out;
  }

  /** Writes how far the held part of the field is from its values, laid out as `fluxes`. */
  misfits(grip: Grip, load: Load, points: PointList, slopes: Float64Array, out: Float64Array): Float64Array {
    const { count } = points;
    const components = this.powers.length;
    out.fill(0, 0, components * count);
    for (let a = 0; a < components; a++)
      for (let b = 0; b < components; b++)
        for (let point = 0; point < count; point++)
          out[a * count + point] += grip.projector[a * components + b] * slopes[4 * (b * count + point)];
    for (const { hold, vector } of grip.duals) {
      const values = this.#sampler.sample(load.values[hold], points);
      for (let a = 0; a < components; a++)
        for (let point = 0; point < count; point++) out[a * count + point] -= vector[a] * values[point];
    }
    return out;
  }
}

/** Where one of a tensor's slopes starts in what `LocalSolution.at` gives. */
const slopeAt = (index: number, count: number): number => 4 * count * Math.floor(index / 3) + 1 + (index % 3);

function quadraticForm(tensor: Float64Array, size: number, slopes: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let row = 0; row < size; row++) {
    for (let column = row; column < size; column++) {
      const entry = tensor[size * row + column];
      if (entry === 0) continue;
      const first = slopeAt(row, NODES);
      const second = slopeAt(column, NODES);
      let sum = 0;
      for (let node = 0; node < NODES; node++)
        sum += weights[node] * slopes[first + 4 * node] * slopes[second + 4 * node];
      total += (row === column ? entry : 2 * entry) * sum;
    }
  }
  return total;
}

export interface Integrals {
  /** Of the first component. */
  total: number;
  /** Half the stiffness, and half the mass, of the field with itself. */
  energy: number;
  massEnergy: number;
  dilationWork: number;
}

/** A team call. */
export function integralsOf(mesh: Mesh, form: Form, load: Load, field: Float64Array): Integrals {
  const { components, stiffness } = form;
  const mass = components > 1 ? form.mass : undefined;
  const [total, energy, massEnergy, dilationWork] = sumOverLeaves(mesh, 4, (sampler, sums) => {
    const local = new LocalSolution(sampler, field, components);
    const materialOf = materialsOf(form, sampler);
    const [weights, powers] = [NODES, SLOTS].map((count) => mesh.team.scratch.take(count));
    return () => {
      const { piece, cell } = sampler;
      const volume = volumeOfCell(cell);
      local.read();
      const slopes = local.at(sampler.nodes);
      for (let node = 0; node < NODES; node++) sums[0] += volume * piece.weights[node] * slopes[4 * node];
      if (isWhole(piece) && stiffness.some(({ fields }) => fields[cell.body].constant === undefined)) {
        for (const { fields, tensor } of stiffness) {
          sampler.times(piece.weights, sampler.sample(fields[cell.body], sampler.nodes), weights);
          sums[1] += (volume / 2) * quadraticForm(tensor, 3 * components, slopes, weights);
        }
      } else sums[1] += (volume / 2) * quadraticForm(materialOf().tensor, 3 * components, slopes, piece.weights);
      if (mass) {
        sampler.times(piece.weights, sampler.atNodes(sampler.fit(mass[cell.body], powers)), weights);
        for (let at = 0; at < components * NODES; at++)
          sums[2] += (volume / 2) * weights[at % NODES] * slopes[4 * at] ** 2;
      }
      if (!load.dilation) return;
      sampler.times(piece.weights, sampler.atNodes(sampler.fit(load.dilation[cell.body], powers)), weights);
      for (let axis = 0; axis < 3; axis++)
        for (let node = 0; node < NODES; node++)
          sums[3] += volume * weights[node] * slopes[slopeAt(4 * axis, NODES) + 4 * node];
    };
  });
  return { total, energy: Math.max(0, energy), massEnergy, dilationWork };
}

/**
 * A team call. What passes into the body through each held face, with Nitsche's terms, so that it balances the loads
 * exactly. For a scalar field, also what passes through films and as given fluxes.
 */
export function flowsOf(
  mesh: Mesh,
  form: Form,
  load: Load,
  { tightening }: Safeguards,
  field: Float64Array,
): Map<Face, number[]> {
  const { components } = form;
  const [holds, films, given] = [byFace(form.holds), byFace(form.films), byFace(components > 1 ? [] : load.tractions)];
  const faces = [...new Set([...holds.keys(), ...films.keys(), ...given.keys()])];
  const places = new Map(faces.map((face, index) => [face, components * index]));
  const totals = sumOverLeaves(mesh, components * faces.length, (sampler, sums) => {
    const local = new LocalSolution(sampler, field, components);
    const materialOf = materialsOf(form, sampler);
    const weights = mesh.team.scratch.take(NODES);
    return () => {
      const { piece } = sampler;
      if (piece.facets.length > 0) local.read();
      for (const facet of piece.facets) {
        const at = places.get(facet.face) as number;
        for (const flux of given.get(facet.face) ?? [])
          sums[at] += totalOf(sampler.weighFacet(facet, flux.field, weights));
        for (const film of films.get(facet.face) ?? [])
          sums[at] -= sampler.dot(sampler.weighFacet(facet, film.field, weights), sampler.atNodes(local.powers[0]));
      }
      for (const grip of gripsOf(sampler.mesh.tree, piece, holds)) {
        const { tensor, modulus } = materialOf();
        const points = sampler.pointsOn(grip, EXACT);
        const { count, data } = points;
        const slopes = local.at(points);
        const fluxes = local.fluxes(points, slopes, tensor, new Float64Array(components * count));
        const pressures = load.dilation && sampler.sample(unchecked(load.dilation[piece.cell.body]), points);
        for (let at = 0; pressures && at < 3 * count; at++)
          fluxes[at] -= pressures[at % count] * data[POINT * (at % count) + NORMAL + Math.floor(at / count)];
        const misfits = local.misfits(grip, load, points, slopes, new Float64Array(components * count));
        for (let a = 0; a < components; a++) {
          for (let point = 0; point < count; point++) {
            let flux = -tightening * grip.tightness * modulus * misfits[a * count + point];
            for (let b = 0; b < components && !grip.bare; b++)
              flux += grip.projector[a * components + b] * fluxes[b * count + point];
            sums[(places.get(grip.face) as number) + a] += data[POINT * point + AREA] * flux;
          }
        }
      }
    };
  });
  return new Map([...places].map(([face, at]) => [face, totals.slice(at, at + components)]));
}
