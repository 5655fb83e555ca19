import type { Field } from "../../../base/field.ts";
import { unchecked } from "../../../base/field.ts";
import { SLOTS } from "../basis/basis.ts";
import { addSlope } from "../basis/powers.ts";
import type { Facet } from "../cutting/cell.ts";
import { volumeOfCell } from "../cutting/cell.ts";
import type { Run } from "../cutting/polygons.ts";
import type { PointList } from "../integration/integrator.ts";
import { ROUGH, Room } from "../integration/integrator.ts";
import type { Sampler } from "../integration/sampler.ts";
import { SLIVER } from "../integration/sampler.ts";
import { AREA, NORMAL, POINT } from "../integration/tables.ts";
import { Cubics } from "./cubics.ts";
import type { Form, Load, Material } from "./form.ts";
import { byFace, materialsOf } from "./form.ts";
import type { Grip } from "./grips.ts";
import { gripsOf } from "./grips.ts";
import { LocalSolution } from "./solution.ts";

/** How deep an unbalanced flux disturbs the field: a share of the cell, or of the piece's volume over its area. */
const DEPTH_IN_CELL = 0.05;
const DEPTH_IN_PIECE = 0.4;
/** The weight of a held value's misfit, in the modulus over the cell's width. */
const MISFIT = 10;
/** The mean square of a cubic of `Cubics`. */
const CUBIC_SQUARE = 8 / 105;

/**
 * Estimates the squared energy norm of the error on one piece after another, from the residuals of the equation and of
 * the conditions. They are tested with a cubic along each axis, fitted to the piece, which finds smooth errors on thick
 * and thin pieces alike. The size of the residual on the surface finds corners, and features that the cells miss.
 */
export class Indicators {
  readonly #sampler: Sampler;
  readonly #form: Form;
  readonly #load: Load;
  /** Adds the load inertia · u. */
  readonly #inertia?: Field[];
  readonly #local: LocalSolution;
  readonly #materialOf: () => Material;
  readonly #holds;
  readonly #films;
  readonly #tractions;
  readonly #rooms: Room[];
  readonly #cubes: Float64Array[];
  readonly #cubics: Cubics;
  /** The residual of each component against each cubic. */
  readonly #tested = new Float64Array(9);

  constructor(sampler: Sampler, form: Form, load: Load, field: Float64Array, inertia?: Field[]) {
    const { team } = sampler;
    this.#sampler = sampler;
    this.#form = form;
    this.#load = load;
    this.#inertia = inertia;
    this.#local = new LocalSolution(sampler, field, form.components);
    this.#materialOf = materialsOf(form, sampler);
    this.#holds = byFace(form.holds);
    this.#films = byFace(form.films);
    this.#tractions = byFace(load.tractions);
    this.#rooms = [new Room(team), new Room(team)];
    this.#cubes = Array.from({ length: 13 }, () => team.scratch.take(SLOTS));
    this.#cubics = new Cubics(sampler);
  }

  /** The modulus times the volume times the square of the field, about: what rounding is measured against. */
  size(): number {
    const { piece, cell } = this.#sampler;
    if (piece.volume < 0.01) return 0;
    const square = this.#local.powers.reduce((sum, powers) => sum + powers[0] ** 2, 0);
    return square * this.#materialOf().modulus * piece.volume * volumeOfCell(cell);
  }

  estimate(): number {
    const { piece, cell, mesh } = this.#sampler;
    if (piece.volume < SLIVER) return 0;
    const { components } = this.#form;
    const material = this.#materialOf();
    const volume = volumeOfCell(cell);
    this.#local.read();
    this.#cubics.fit();
    this.#testInterior(material);
    const area = piece.facets.reduce((sum, facet) => sum + facet.area, 0);
    const mass = this.#form.mass ? this.#sampler.typical(this.#form.mass[cell.body]) : 0;
    const depth = Math.min((DEPTH_IN_PIECE * piece.volume * volume) / area, Math.sqrt(material.modulus / mass));
    const grips = gripsOf(mesh.tree, piece, this.#holds);
    let square = 0;
    for (const facet of piece.facets) {
      if (facet.touching >= 0 || facet.area < 1e-7 * volume ** (2 / 3)) continue;
      if (!this.#holds.has(facet.face)) square += this.#testSurface(facet, facet, material, depth);
      for (const grip of grips)
        if (grip.face === facet.face) square += this.#testSurface(facet, grip, material, depth, grip);
    }
    for (let part = 0; part < components; part++) {
      for (let axis = 0; axis < 3; axis++) {
        const modulus = material.tensor[(3 * part + axis) * (3 * components + 1)];
        const stiffness =
          (modulus * volume * this.#cubics.steepness[axis]) / cell.size[axis] ** 2 +
          CUBIC_SQUARE * mass * piece.volume * volume;
        if (stiffness > 0) square += this.#tested[3 * part + axis] ** 2 / stiffness;
      }
    }
    return square;
  }

  #testInterior({ tensor }: Material): void {
    const sampler = this.#sampler;
    const { cell } = sampler;
    const { components, mass } = this.#form;
    const { powers } = this.#local;
    const size = 3 * components;
    const cubes = this.#cubes;
    const [residual, flux, source, dilation] = cubes.slice(9);
    for (let index = 0; index < size; index++)
      addSlope(powers[Math.floor(index / 3)], index % 3, 1 / cell.size[index % 3], cubes[index].fill(0));
    const reaction =
      (this.#inertia ? sampler.typical(this.#inertia[cell.body]) : 0) - (mass ? sampler.typical(mass[cell.body]) : 0);
    if (this.#load.dilation) sampler.fit(this.#load.dilation[cell.body], dilation);
    for (let part = 0; part < components; part++) {
      residual.fill(0);
      for (let axis = 0; axis < 3; axis++) {
        flux.fill(0);
        for (let index = 0; index < size; index++) {
          const entry = tensor[(3 * part + axis) * size + index];
          for (let slot = 0; slot < SLOTS && entry !== 0; slot++) flux[slot] += entry * cubes[index][slot];
        }
        addSlope(flux, axis, 1 / cell.size[axis], residual);
      }
      if (this.#load.dilation) addSlope(dilation, part, -1 / cell.size[part], residual);
      for (const { way, fields: loads } of this.#load.body) {
        if (way[part] === 0 || loads[cell.body].constant === 0) continue;
        sampler.fit(loads[cell.body], source);
        for (let slot = 0; slot < SLOTS; slot++) residual[slot] += way[part] * source[slot];
      }
      for (let slot = 0; slot < SLOTS; slot++) residual[slot] += reaction * powers[part][slot];
      this.#cubics.test(residual, volumeOfCell(cell), this.#tested, 3 * part);
    }
  }

  /** The flux that the field has, less the one that it should have. */
  #imbalance({ face }: Facet, points: PointList, slopes: Float64Array, tensor: Float64Array): Float64Array {
    const sampler = this.#sampler;
    const { components } = this.#form;
    const { count, data } = points;
    const out = this.#local.fluxes(points, slopes, tensor, this.#rooms[0].atLeast(components * count));
    const subtract = (way: number[] | "normal", values: Float64Array): void => {
      for (let part = 0; part < components; part++)
        for (let point = 0; point < count; point++)
          out[part * count + point] -=
            values[point] * (way === "normal" ? data[POINT * point + NORMAL + part] : way[part]);
    };
    for (const { way, field } of this.#tractions.get(face) ?? []) subtract(way, sampler.sample(field, points));
    if (this.#load.dilation)
      subtract("normal", sampler.sample(unchecked(this.#load.dilation[sampler.cell.body]), points));
    for (const { field } of this.#films.get(face) ?? []) {
      const values = sampler.sample(field, points);
      for (let point = 0; point < count; point++) out[point] += values[point] * slopes[4 * point];
    }
    return out;
  }

  #testSurface(facet: Facet, run: Run, { tensor, modulus, softest }: Material, deepest: number, grip?: Grip): number {
    const { components } = this.#form;
    const { size } = this.#sampler.cell;
    const points = this.#sampler.pointsOn(run, ROUGH);
    const { count, data } = points;
    const slopes = this.#local.at(points);
    const imbalance = this.#imbalance(facet, points, slopes, tensor);
    const misfits =
      grip && this.#local.misfits(grip, this.#load, points, slopes, this.#rooms[1].atLeast(components * count));
    const typical = components === 1 ? Math.sqrt(modulus * softest) : Math.min(modulus, 2 * softest);
    let square = 0;
    for (let point = 0, at = 0; point < count; point++, at += POINT) {
      const area = data[at + AREA];
      let crossings = 0;
      for (let axis = 0; axis < 3; axis++) crossings += data[at + NORMAL + axis] ** 2 / size[axis];
      const compliance = Math.min(deepest, DEPTH_IN_CELL / crossings) / typical;
      for (let a = 0; a < components; a++) {
        let excess = imbalance[a * count + point];
        if (grip && misfits) {
          for (let b = 0; b < components; b++)
            excess -= grip.projector[a * components + b] * imbalance[b * count + point];
          square += MISFIT * area * modulus * crossings * misfits[a * count + point] ** 2;
        }
        square += area * compliance * excess * excess;
        for (let axis = 0; axis < 3; axis++)
          this.#tested[3 * a + axis] -= area * excess * this.#cubics.at(axis, data[at + axis]);
      }
    }
    return square;
  }
}
