import type { Field } from "../../../base/field.ts";
import type { NodeValues } from "../../../formats/results/output-field.ts";
import type { Fields } from "../../space.ts";
import { type Grid, type ShapeSamples, sampleShape, sampleSlopes, sampleValues } from "../assembly/sampling.ts";
import { splineOver, type Workspace } from "../assembly/workspace.ts";
import { cofactorsAt, HAIR, inset } from "./frames.ts";

/** Where the tangents span less than this share of a box with their lengths, errors in slopes are blown up. */
const LEAST_SQUARENESS = 0.02;

/** Fields on a grid of one patch's parameters. It lives no longer than the caller's scratch frame. */
export class GridNodes implements NodeValues {
  readonly body: number;
  /** 1 at each node whose gradients, if any were asked for, cannot be trusted. */
  readonly degenerate: Uint8Array;
  readonly #workspace: Workspace;
  readonly #fields: Fields;
  readonly #grid: Grid;
  readonly #inner: Grid;
  #shape?: ShapeSamples;
  /** The gradients of u, v and w, nine numbers a node. */
  #inverses?: Float64Array;

  /** Gradients and coefficients are taken at least `margin` inside the patch. */
  constructor(workspace: Workspace, fields: Fields, patch: number, grid: Grid, margin = HAIR) {
    this.body = patch;
    this.degenerate = new Uint8Array(grid[0].length * grid[1].length * grid[2].length);
    this.#workspace = workspace;
    this.#fields = fields;
    this.#grid = grid;
    this.#inner = inset(grid, margin);
  }

  values(name: string): Float64Array {
    const { team, layouts } = this.#workspace;
    return sampleValues(team, splineOver(layouts[this.body], this.#fields[name]), this.#grid);
  }

  gradients(name: string): Float64Array {
    const { team, layouts } = this.#workspace;
    const slopes = sampleSlopes(team, splineOver(layouts[this.body], this.#fields[name]), this.#inner);
    this.#inverses ??= this.#invert();
    const inverses = this.#inverses;
    const count = this.degenerate.length;
    const gradients = team.scratch.take(3 * count);
    for (let node = 0; node < count; node++) {
      for (let axis = 0, at = 9 * node; axis < 3; axis++, at++) {
        gradients[3 * node + axis] =
          slopes[node] * inverses[at] +
          slopes[count + node] * inverses[at + 3] +
          slopes[2 * count + node] * inverses[at + 6];
      }
    }
    return gradients;
  }

  evaluate(field: Field, state?: Float64Array): Float64Array {
    const values = this.#workspace.team.scratch.take(this.degenerate.length);
    if (field.constant !== undefined) return values.fill(field.constant);
    const samples = this.#samples();
    field.evaluate({ ...samples.points(), state: state ?? (field.state && samples.valuesOf(field.state)) }, values);
    return values;
  }

  #samples(): ShapeSamples {
    this.#shape ??= sampleShape(this.#workspace.team, this.#workspace.shapes[this.body], this.#inner);
    return this.#shape;
  }

  #invert(): Float64Array {
    const samples = this.#samples();
    const { count, tangents } = samples;
    const [inverses, cofactors] = [this.#workspace.team.scratch.take(9 * count), new Float64Array(9)];
    for (let node = 0; node < count; node++) {
      const volume = cofactorsAt(samples, node, cofactors);
      let box = 1;
      for (let at = node; at < 9 * count; at += 3 * count)
        box *= tangents[at] ** 2 + tangents[at + count] ** 2 + tangents[at + 2 * count] ** 2;
      if (!(volume * volume > LEAST_SQUARENESS ** 2 * box)) this.degenerate[node] = 1;
      const factor = volume === 0 ? 0 : 1 / volume;
      for (let entry = 0; entry < 9; entry++) inverses[9 * node + entry] = factor * cofactors[entry];
    }
    return inverses;
  }
}
