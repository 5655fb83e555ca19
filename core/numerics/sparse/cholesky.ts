import { addressOf } from "../kernels/kernels.ts";
import { Indefinite, type LinearOperator } from "../linear/conjugate-gradients.ts";
import type { Team } from "../threads/team.ts";
import { layOutPanels, type Panel, type PanelLayout } from "./panels.ts";
import { asIntegers, sharedIntegers } from "./shared-integers.ts";
import { type Analysis, PANEL_WIDTH } from "./symbolic.ts";

const [PENDING, DONE, FAILED] = [0, 1, 2];
/** A pivot this small beside its diagonal entry is only rounding. */
const SMALLEST_PIVOT = 8 * Number.EPSILON;

const layouts = new WeakMap<Analysis, PanelLayout>();

/**
 * A sparse factor L Lᵀ, by supernodes. Each panel gathers its updates in a fixed order, waiting for those that another
 * thread is still making, so the factor is the same on any number of threads.
 */
export class Cholesky implements LinearOperator {
  readonly #team: Team;
  readonly #analysis: Analysis;
  readonly #layout: PanelLayout;
  readonly #rows: Int32Array;
  readonly #factor: Float64Array;
  readonly #states: Int32Array;
  readonly #tallest: number;

  /** A team call. */
  constructor(team: Team, analysis: Analysis) {
    this.#team = team;
    this.#analysis = analysis;
    this.#factor = team.allocate(analysis.entries);
    this.#layout = layouts.get(analysis) ?? layOutPanels(analysis);
    layouts.set(analysis, this.#layout);
    const { panels, rows } = this.#layout;
    this.#rows = sharedIntegers(team, rows);
    this.#states = sharedIntegers(team, new Int32Array(panels.length));
    this.#tallest = panels.reduce((most, { height }) => Math.max(most, height), 0);
  }

  /** A team call, which may be repeated with other values. All threads throw `Indefinite` on a bad pivot. */
  factor(values: Float64Array): void {
    const [team, states] = [this.#team, this.#states];
    const { panels, tasks } = this.#layout;
    team.each(1, () => states.fill(PENDING));
    const failures = team.sum(tasks.length, (task) => {
      try {
        const places = asIntegers(team.scratch.take(this.#analysis.unknowns), this.#analysis.unknowns);
        const work = team.scratch.take((PANEL_WIDTH + 1) * this.#tallest);
        for (const panel of tasks[task]) {
          if (!this.#factorPanel(panels[panel], values, places, work)) return 1;
          Atomics.store(states, panel, DONE);
        }
        return 0;
      } finally {
        for (const panel of tasks[task]) {
          Atomics.compareExchange(states, panel, PENDING, FAILED);
          if (team.size > 1) Atomics.notify(states, panel);
        }
      }
    });
    if (failures > 0) throw new Indefinite("the solver failed: the matrix is not positive definite");
  }

  /** A team call. `solution` is shared, and may be `load`. */
  solve(load: Float64Array, solution: Float64Array): void {
    this.#team.each(1, () => this.solveAlone(load, solution));
  }

  apply(input: Float64Array, output: Float64Array): void {
    this.solve(input, output);
  }

  /** On this thread only, so that tasks can solve for different loads at once. */
  solveAlone(load: Float64Array, solution: Float64Array): void {
    const { kernels, scratch } = this.#team;
    const { block, unknowns, tree } = this.#analysis;
    const { panels } = this.#layout;
    const { order } = tree;
    const [factor, rows] = [addressOf(this.#factor), this.#rows.byteOffset];
    scratch.frame(() => {
      const ordered = scratch.take(unknowns);
      const [x, work] = [addressOf(ordered), addressOf(scratch.take(this.#tallest))];
      for (let node = 0; node < order.length; node++) {
        for (let part = 0; part < block; part++) ordered[block * node + part] = load[block * order[node] + part];
      }
      for (const { width, height, valuesAt, rowsAt } of panels)
        kernels.forwardPanel(width, height, factor + 8 * valuesAt, rows + 4 * rowsAt, x, work);
      for (let panel = panels.length - 1; panel >= 0; panel--) {
        const { width, height, valuesAt, rowsAt } = panels[panel];
        kernels.backwardPanel(width, height, factor + 8 * valuesAt, rows + 4 * rowsAt, x, work);
      }
      for (let node = 0; node < order.length; node++) {
        for (let part = 0; part < block; part++) solution[block * order[node] + part] = ordered[block * node + part];
      }
    });
  }

  #factorPanel(panel: Panel, values: Float64Array, places: Int32Array, work: Float64Array): boolean {
    const { kernels } = this.#team;
    const [factor, rows, states] = [this.#factor, this.#rows, this.#states];
    const { width, height, rowsAt, valuesAt, updates } = panel;
    const target = addressOf(factor, valuesAt);
    for (let row = 0; row < height; row++) places[rows[rowsAt + row]] = row;
    kernels.clear(width * height, target);
    this.#loadNegated(panel, values, places);
    const floors: number[] = [];
    for (let column = 0; column < width; column++)
      floors.push(-SMALLEST_PIVOT * factor[valuesAt + column * (height + 1)]);
    for (let at = 0; at < updates.length; at += 3) {
      while (Atomics.load(states, updates[at]) === PENDING) Atomics.wait(states, updates[at], PENDING);
      if (Atomics.load(states, updates[at]) === FAILED) return false;
      const source = this.#layout.panels[updates[at]];
      const from = updates[at + 1];
      kernels.updatePanel(
        updates[at + 2],
        source.height - from,
        source.width,
        addressOf(factor, source.valuesAt + from),
        source.height,
        rows.byteOffset + 4 * (source.rowsAt + from),
        places.byteOffset,
        target,
        height,
        addressOf(work),
      );
    }
    kernels.factorPanel(width, height, target);
    return floors.every((floor, column) => factor[valuesAt + column * (height + 1)] ** 2 > floor);
  }

  /** The dense product only adds, so a panel holds minus its matrix until it is factored. */
  #loadNegated({ first, width, height, valuesAt }: Panel, values: Float64Array, places: Int32Array): void {
    const { block, pattern, tree } = this.#analysis;
    const { starts, columns } = pattern;
    const { order, positions } = tree;
    const factor = this.#factor;
    for (let column = 0; column < width; column++) {
      const node = Math.floor((first + column) / block);
      const component = (first + column) % block;
      const target = valuesAt + column * height;
      for (let at = starts[order[node]], end = starts[order[node] + 1]; at < end; at++) {
        const other = positions[columns[at]];
        if (other < node) continue;
        const to = target + places[block * other];
        const from = block * (block * at + component);
        for (let part = 0; part < block; part++) factor[to + part] = -values[from + part];
      }
    }
  }
}
