import { secondsSince } from "../../../base/clock.ts";
import { InputError } from "../../../base/errors.ts";
import type { Field } from "../../../base/field.ts";
import type { Face } from "../../../geometry/splines/model.ts";
import type { Convergence, LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import { Indefinite } from "../../../numerics/linear/conjugate-gradients.ts";
import type { LinearSystem } from "../../../numerics/linear/linear-system.ts";
import { SparseOperator } from "../../../numerics/sparse/sparse-operator.ts";
import type { LinearView } from "../../linear-view.ts";
import type { Solved, SolveRequest } from "../../solve-request.ts";
import type { Form, Load } from "./form.ts";
import type { Layout } from "./layout.ts";
import { assembleLoad } from "./load.ts";
import { assembleMatrix } from "./matrix.ts";
import type { Safeguards } from "./piece-matrix.ts";
import type { Review } from "./review.ts";
import type { Integrals } from "./solution.ts";
import { flowsOf, integralsOf } from "./solution.ts";
import type { Solver, Solvers } from "./solver.ts";
import { PlainVectors } from "./vectors.ts";

/** What the systems of one space share. */
export interface Setting {
  layout: Layout;
  solvers: Solvers;
  review: Review;
}

/** Tried in turn until the matrix is definite. Even the last changes a result by far less than any accuracy on offer. */
const SAFEGUARDS: Safeguards[] = [
  { filler: 1e-9, tightening: 1 },
  { filler: 1e-7, tightening: 4 },
  { filler: 1e-5, tightening: 30 },
];
/** Far below any accuracy, since what iterations leave gathers in the slopes on small pieces. */
const DEFAULT_TOLERANCE = 1e-5;
/** Rounding leaves about this much. */
const LEAST_RESIDUAL = 1e-11;

export interface WeakSolution extends Solved, Integrals {
  supplied: number;
  flows?: Map<Face, number[]>;
}

/** A form's matrix, with its faces held by Nitsche's method, so that every unknown is free. All are team calls. */
export class WeakSystem {
  readonly vectors: PlainVectors;
  readonly matrix: SparseOperator;
  readonly #setting: Setting;
  readonly #form: Form;
  readonly #values: Float64Array;
  readonly #solver: Solver;
  readonly #load: Float64Array;
  readonly #field: Float64Array;
  #attempt = 0;
  #prepared = false;
  #unreported: number;
  #last?: { load: Load; energy: number };
  #largestEnergy = 0;

  constructor(setting: Setting, form: Form) {
    const start = performance.now();
    const { layout, solvers } = setting;
    const { team, pattern } = layout;
    const { components } = form;
    this.#setting = setting;
    this.#form = form;
    solvers.reserve(components);
    this.vectors = new PlainVectors(team, components * pattern.size);
    [this.#load, this.#field] = [this.vectors.create(), this.vectors.create()];
    this.#values = assembleMatrix(layout, form, SAFEGUARDS[0], team.allocate(components ** 2 * pattern.columns.length));
    this.matrix = new SparseOperator(team, pattern, this.#values, components);
    this.#solver = solvers.create(components, this.#values, this.matrix);
    this.#unreported = secondsSince(start);
  }

  /** The matrix of another form on the same unknowns. */
  operatorOf(form: Form): LinearOperator {
    const { layout } = this.#setting;
    const values = assembleMatrix(
      layout,
      form,
      { filler: 0, tightening: 1 },
      layout.team.allocate(this.#values.length),
    );
    return new SparseOperator(layout.team, layout.pattern, values, form.components);
  }

  invert(load: Float64Array, field: Float64Array, tolerance: number): Convergence {
    this.prepare();
    return this.#solver.solve(load, field, tolerance);
  }

  prepare(): void {
    this.#safely(() => undefined);
  }

  /** Runs `work` on the prepared matrix, and again with stronger safeguards for as long as that proves indefinite. */
  #safely<T>(work: () => T): T {
    for (;;) {
      try {
        if (!this.#prepared) this.#solver.prepare();
        this.#prepared = true;
        return work();
      } catch (error) {
        this.#prepared = false;
        if (!(error instanceof Indefinite)) throw error;
        if (++this.#attempt === SAFEGUARDS.length) {
          throw new InputError(
            "the solver failed: the matrix is not positive definite. Check that every piece is held, that no two meet " +
              "only at an edge, and that the surface does not cross itself",
          );
        }
        assembleMatrix(this.#setting.layout, this.#form, SAFEGUARDS[this.#attempt], this.#values);
        this.matrix.refresh();
      }
    }
  }

  solve(load: Load, request: SolveRequest): WeakSolution {
    if (request.gradients?.length)
      throw new InputError("shape gradients need a spline volume; a solid has no control points");
    const { layout } = this.#setting;
    const [form, field, start] = [this.#form, this.#field, performance.now()];
    const tolerance = request.tolerance ?? DEFAULT_TOLERANCE;
    const { safeguards, supplied, assembly, convergence, integrals } = this.#safely(() => {
      const [safeguards, loading] = [SAFEGUARDS[this.#attempt], performance.now()];
      const supplied = assembleLoad(layout, form, load, safeguards, this.#load);
      const assembly = secondsSince(loading);
      return { safeguards, supplied, assembly, ...this.#solveWithin(load, tolerance) };
    });
    const seconds = { assemble: this.#unreported + assembly, solve: secondsSince(start) - assembly };
    this.#unreported = 0;
    this.#last = { load, energy: integrals.energy };
    return {
      ...{ field, supplied, seconds, ...convergence, ...integrals },
      ...(request.flows && { flows: flowsOf(layout, form, load, safeguards, field) }),
      ...(request.system && layout.team.rank === 0 && { system: this.#handOut() }),
    };
  }

  /**
   * Iterations measure their error against the whole form, in which a level of 300 K or a held value's penalty can
   * dwarf the stored energy. They go on until it is small beside that too.
   */
  #solveWithin(load: Load, tolerance: number): { convergence: Convergence; integrals: Integrals } {
    const [{ layout }, field, vectors] = [this.#setting, this.#field, this.vectors];
    const first = this.#solver.solve(this.#load, field, tolerance);
    const integrals = integralsOf(layout, this.#form, load, field);
    if (first.iterations <= 1) return { convergence: first, integrals };
    const wanted = Math.max(
      LEAST_RESIDUAL,
      tolerance * Math.sqrt((2 * integrals.energy) / vectors.dot(field, this.#load)),
    );
    if (!(first.residual > 2 * wanted)) return { convergence: first, integrals };
    const more = layout.team.frame(() => {
      const [remainder, correction] = [vectors.create(), vectors.create()];
      this.matrix.apply(field, remainder);
      vectors.combine(remainder, this.#load, -1, remainder);
      // The first error may have made up most of that energy, so the aim is a digit beyond it.
      const convergence = this.#solver.solve(remainder, correction, (0.1 * wanted) / first.residual);
      vectors.combine(field, field, 1, correction);
      return convergence;
    });
    const convergence = { iterations: first.iterations + more.iterations, residual: first.residual * more.residual };
    return { convergence, integrals: integralsOf(layout, this.#form, load, field) };
  }

  /** `fading` fields are judged against the most energy that an earlier one had. */
  review(load: Load, field: Float64Array, fading: boolean, inertia?: Field[]): void {
    const { layout, review } = this.#setting;
    const { energy } = (field === this.#field && this.#last) || integralsOf(layout, this.#form, load, field);
    this.#largestEnergy = Math.max(this.#largestEnergy, energy);
    review.add(this.#form, load, field, fading ? this.#largestEnergy : energy, inertia);
  }

  /** `weighing` is the load that the view calls its weights. */
  view<Flow>(load: Load, weighing: Load, flowOf: (parts: number[]) => Flow): LinearView<Flow> {
    const { layout } = this.#setting;
    const [form, vectors, safeguards] = [this.#form, this.vectors, SAFEGUARDS[this.#attempt]];
    const bulk = {
      ...form,
      films: [],
      holds: [],
      contacts: undefined,
      mass: form.components > 1 ? form.mass : undefined,
    };
    const [weights, lift] = [vectors.create(), vectors.clear(vectors.create())];
    const supplied = assembleLoad(layout, form, load, safeguards, this.#load);
    assembleLoad(layout, bulk, weighing, safeguards, weights);
    const storing = this.operatorOf(bulk);
    const respond: LinearView<Flow>["respond"] = (field, product, stored, flows) => {
      this.matrix.apply(field, product);
      storing.apply(field, stored);
      if (!flows) return undefined;
      return new Map([...flowsOf(layout, form, load, safeguards, field)].map(([face, parts]) => [face, flowOf(parts)]));
    };
    return { vectors, load: this.#load, lift, weights, supplied, respond };
  }

  #handOut(): LinearSystem {
    const { size, starts, columns } = this.#setting.layout.pattern;
    const block = this.#form.components;
    const [rows, others, values]: number[][] = [[], [], []];
    for (let row = 0; row < block * size; row++) {
      const node = Math.floor(row / block);
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        for (let part = 0; part < block && block * columns[at] + part <= row; part++) {
          rows.push(row);
          others.push(block * columns[at] + part);
          values.push(this.#values[block * (block * at + (row % block)) + part]);
        }
      }
    }
    return {
      matrix: {
        size: block * size,
        rows: Int32Array.from(rows),
        columns: Int32Array.from(others),
        values: Float64Array.from(values),
      },
      ...{ load: this.#load.slice(), fixed: new Uint8Array(block * size), solution: this.#field.slice() },
    };
  }
}
