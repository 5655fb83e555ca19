import { secondsSince } from "../../base/clock.ts";
import { addressOf } from "../../numerics/kernels/kernels.ts";
import type { Sites } from "../../spaces/sites.ts";
import type { Space } from "../../spaces/space.ts";
import type { ReducedModel } from "./model.ts";
import { altered, type Solution, solveThrough } from "./posing.ts";
import { SKETCH } from "./projection.ts";
import { type ByPart, byPart, PARTS, Sampler, type Sink } from "./signature.ts";
import { largestChange } from "./snapshots.ts";
import { Interpolator } from "./span.ts";
import { Doubtful, type Parameters, type Posed, type SolvedOnMesh, type Sweep, unlessDoubtful } from "./sweep.ts";

/** Signs of a reduced answer's error. */
export interface Doubt {
  /** How far the case's coefficients lie from the anchors' span. */
  misfit: number;
  /** The sketched residual, relative to the load. */
  residual: number;
  /** How far the answer of a smaller basis is off: in the field, and in probes and flows. */
  field: number;
  measures: number;
}

/** Its field lasts until the next answer. */
export interface Answer extends SolvedOnMesh {
  doubt: Doubt;
}

/** The evaluations that take longest. A rougher answer is given those of the answer itself. */
const COSTLY = ["rangeOf", "peakOf", "integrate", "integrateFaces", "errorNorms", "sampleFaces"] as const;

/** A space that notes those evaluations, and one that gives them back in the same order. */
function recordAndReplay(space: Space): [Space, Space] {
  const notes: unknown[] = [];
  const recording = COSTLY.map((name) => [
    name,
    (...inputs: unknown[]) => notes[notes.push(Reflect.apply(space[name], space, inputs)) - 1],
  ]);
  const replaying = [...COSTLY.map((name) => [name, () => notes.shift()]), ["keep", () => undefined]];
  return [altered(space, Object.fromEntries(recording)), altered(space, Object.fromEntries(replaying))];
}

/** Answers cases from a reduced model, on one thread. Its arrays are in scratch memory. */
export class ReducedSolver {
  readonly #sweep: Sweep;
  readonly #model: ReducedModel;
  readonly #sampler: Sampler;
  readonly #interpolators: ByPart<Interpolator>;
  /** Fields in the basis, and numbers in a row of a projection. */
  readonly #size: number;
  readonly #row: number;
  /** Those that an answer uses, and those of a rougher one, whose distance from it is a sign of error. */
  readonly #modes: number;
  readonly #roughModes: number;
  /** For each anchor, or field, and then for the present case. */
  readonly #stacks: Record<"matrix" | "load" | "volume" | "field", [all: Float64Array, own: Float64Array]>;
  readonly #panel: Float64Array;
  readonly #shares: Float64Array;
  readonly #roughShares: Float64Array;
  #level = 0;
  readonly #response: Float64Array;

  /** One that is `audited` leaves out the modes that the audits' own solutions gave. */
  constructor(sweep: Sweep, model: ReducedModel, audited = false) {
    const { scratch } = sweep.team;
    const { spans, cuts, faces, kind } = model;
    const [rough, before, modes] = cuts;
    [this.#roughModes, this.#modes] = audited || modes === before ? [rough, before] : [before, modes];
    const size = modes + spans.lift.anchors.length;
    const row = 2 * size + SKETCH + faces.length * (kind === "scalar" ? 1 : 3);
    const stack = (all: Float64Array, length: number): [Float64Array, Float64Array] => [
      scratch.copyOf(all),
      scratch.take(length),
    ];
    [this.#sweep, this.#model, this.#size, this.#row] = [sweep, model, size, row];
    this.#sampler = new Sampler(sweep);
    this.#interpolators = byPart((part) => new Interpolator(sweep.team, part, spans[part]));
    this.#stacks = {
      matrix: stack(model.matrices, size * row),
      load: stack(model.loads, row + 1),
      volume: stack(model.volumes, size + 1),
      field: stack(model.fields, model.fields.length / size),
    };
    this.#panel = scratch.take(modes * (modes + 1));
    this.#shares = scratch.take(size);
    this.#roughShares = scratch.take(size);
    this.#response = scratch.take(row);
  }

  /** Nothing where the case is doubtful, which it is beyond `mostMisfit`, or at fault. */
  answer(parameters: Parameters, mostMisfit: number): Answer | undefined {
    const [sweep, { dense }] = [this.#sweep, this.#model];
    const compares = sweep.problem.measures !== undefined && this.#roughModes < this.#modes;
    const work = (space: Space, sites: Sites): Answer => {
      const answer = { doubt: { misfit: 0, residual: 0, field: 0, measures: 0 } } as Answer;
      const [recording, replaying] = compares ? recordAndReplay(space) : [space];
      answer.result = solveThrough(sweep, recording, parameters, (posed) => {
        const solution = this.#solve(posed, space, sites, answer.doubt, mostMisfit);
        Object.assign(answer, { posed, field: solution.field, energy: solution.energy });
        return solution;
      });
      if (!replaying) return answer;
      const room = sweep.team.scratch.take(answer.field.length);
      const rough = solveThrough(sweep, replaying, parameters, () => this.#solutionOf(this.#roughShares, room));
      answer.doubt.measures = largestChange(sweep, rough, answer.result);
      return answer;
    };
    return unlessDoubtful(() => sweep.quickly(parameters, dense, work));
  }

  readonly #sink: Sink = (part, key) => {
    const { samples, starts } = this.#interpolators[part];
    const start = starts.get(key);
    if (start === undefined) throw new Doubtful("no anchor has this term");
    return [samples, start];
  };

  #solve(posed: Posed, space: Space, sites: Sites, doubt: Doubt, mostMisfit: number): Solution {
    const start = performance.now();
    const [interpolators, size, response, shares] = [this.#interpolators, this.#size, this.#response, this.#shares];
    for (const part of PARTS) interpolators[part].samples.fill(0);
    const { level, varies, jumps } = this.#sampler.sample(posed, sites, space.bodies, this.#sink);
    this.#level = level;
    doubt.misfit = Math.max(...PARTS.map((part) => interpolators[part].fit()));
    if (!(doubt.misfit <= mostMisfit) || (varies && !this.#model.dense) || jumps !== this.#model.jumps)
      throw new Doubtful();
    const [matrix, load, volume] = (["matrix", "load", "volume"] as const).map((part) =>
      this.#mix(interpolators[part].shares, ...this.#stacks[part]),
    );
    const assemble = secondsSince(start);

    shares.fill(0).set(interpolators.lift.shares, this.#model.cuts[2]);
    const driving = this.#sketchedResidual(load, this.#mix(shares, matrix, response));
    this.#factor(matrix, load);
    this.#roughShares.set(shares);
    this.#substitute(this.#modes, shares);
    this.#substitute(this.#roughModes, this.#roughShares);
    let [squares, gaps] = [0, 0];
    for (let mode = 0; mode < this.#modes; mode++) {
      squares += shares[mode] ** 2;
      gaps += (shares[mode] - this.#roughShares[mode]) ** 2;
    }
    const solution = this.#solutionOf(shares, this.#stacks.field[1]);
    doubt.field = gaps === 0 ? 0 : Math.sqrt(gaps / squares);
    doubt.residual = this.#sketchedResidual(load, response) / driving || 0;
    space.facts.volume ||= volume[size];
    return { ...solution, residual: doubt.residual, seconds: { assemble, solve: secondsSince(start) - assemble } };
  }

  /** Of the present case, with its field in `room`. */
  #solutionOf(shares: Float64Array, room: Float64Array): Solution {
    const [size, level, { matrix, load, volume, field: fields }] = [this.#size, this.#level, this.#stacks];
    const response = this.#mix(shares, matrix[1], this.#response);
    const field = this.#mix(shares, fields[0], room);
    if (level !== 0) for (let at = 0; at < field.length; at++) field[at] += level;
    const weigh = (weights: Float64Array, from: number): number =>
      this.#sweep.team.kernels.dot(size, addressOf(shares), addressOf(weights, from));
    return {
      ...{ field, iterations: 0, residual: 0, supplied: load[1][this.#row], flows: this.#flows(load[1]) },
      mean: level + weigh(volume[1], 0) / volume[1][size],
      energy: Math.max(0, weigh(response, size)) / 2,
      dilationWork: weigh(load[1], size),
      seconds: { assemble: 0, solve: 0 },
    };
  }

  /** Adds up the rows of `all`, each times its share. */
  #mix(shares: Float64Array, all: Float64Array, out: Float64Array): Float64Array {
    const { kernels } = this.#sweep.team;
    const [{ length }, depth] = [out, shares.length];
    if (depth === 0) return out.fill(0);
    kernels.multiply(
      1,
      length,
      depth,
      addressOf(shares),
      depth,
      1,
      addressOf(all),
      length,
      addressOf(out),
      length,
      false,
    );
    return out;
  }

  #sketchedResidual(load: Float64Array, response: Float64Array): number {
    let squares = 0;
    for (let at = 2 * this.#size; at < 2 * this.#size + SKETCH; at++) squares += (load[at] - response[at]) ** 2;
    return Math.sqrt(squares);
  }

  /** By Cholesky, given the response to the held values. With the load as a last row, factoring solves forward. */
  #factor(matrix: Float64Array, load: Float64Array): void {
    const [modes, panel, { kernels }] = [this.#modes, this.#panel, this.#sweep.team];
    const height = modes + 1;
    for (let column = 0; column < modes; column++) {
      for (let row = 0; row < modes; row++) panel[column * height + row] = -matrix[column * this.#row + row];
      panel[column * height + modes] = this.#response[column] - load[column];
    }
    kernels.factorPanel(modes, height, addressOf(panel));
  }

  /** The shares of the first `count` modes, were they the whole basis. */
  #substitute(count: number, shares: Float64Array): void {
    const [modes, panel] = [this.#modes, this.#panel];
    const height = modes + 1;
    for (let column = count - 1; column >= 0; column--) {
      let sum = panel[column * height + modes];
      for (let row = column + 1; row < count; row++) sum -= panel[column * height + row] * shares[row];
      shares[column] = sum / panel[column * height + column];
      if (!Number.isFinite(shares[column])) throw new Doubtful("the reduced matrix is not positive definite");
    }
  }

  #flows(load: Float64Array): Solution["flows"] {
    const { faces, kind } = this.#model;
    const flowAt = (index: number): number =>
      load[2 * this.#size + SKETCH + index] + this.#response[2 * this.#size + SKETCH + index];
    return new Map(
      faces.map((face, index) => [
        face,
        kind === "scalar" ? flowAt(index) : [0, 1, 2].map((c) => flowAt(3 * index + c)),
      ]),
    );
  }
}
