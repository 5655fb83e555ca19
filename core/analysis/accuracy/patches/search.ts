import { type AnyProblem, physicsOf } from "../../../physics/table.ts";
import { sizeOf } from "../../../spaces/patches/plan/size.ts";
import type { Probe } from "../../../spaces/space.ts";
import type { Obstacle } from "../shortfall.ts";
import type { Stretch } from "./first-mesh.ts";
import { focused } from "./focus.ts";
import type { Grading } from "./grading.ts";
import { measureOf } from "./indicators.ts";
import { bottomedOut, refined } from "./marking.ts";
import type { Trial, Trials } from "./trials.ts";

/** A trial, and how wrong its figures are. */
export interface Verdict {
  trial: Trial;
  error: number;
  /** The key of the worst figure. */
  figure?: string;
  /** The finer trial that it was set against, or else the coarser. */
  pair?: { coarse: Trial; fine: Trial };
  /** Why the error is above the accuracy, where it is. */
  obstacle?: Obstacle;
}

/** A finer trial, and its own error. */
interface Witness {
  trial: Trial;
  error: number;
}

/** No refinement is trusted to have left more than this of the error, or less. */
const REMNANT = { most: 0.8, least: 0.1, leastAtJump: 0.6 };
/** What is left beyond one more change is no more than this many times the indicators. */
const MOST_OF_INDICATORS = 3;
/** A check is made once the predicted error is within this many times the target. */
const WORTH_CHECKING = 1.5;
/** The share of the indicators that a check leaves unrefined; on a large mesh, the second. */
const UNCHECKED = [0.05, 0.3];
const LARGE_CHECK = 60_000;
/** One step aims at this share of the target, and at no less than a share of what there is. */
const AIM = 0.7;
const BOLDEST_STEP = 0.03;
const MOST_STEPS = 40;
/** The share of the target within which the indicators must be, for a step to refine at a probe alone. */
const LOCAL = 0.02;
/** Refining gains too little where this many times the unknowns have not halved the error. */
const HOPELESS = { growth: 24, functions: 30_000 };
/** With nothing to compare, the indicators are taken to be this many times too low. */
const UNCALIBRATED = 3;

const functionsOf = (grading: Grading): number => sizeOf(grading.spec)?.functions ?? Infinity;

/** Refines a mesh until a finer one confirms that its figures are within `target`. */
export class Search {
  readonly #trials: Trials;
  readonly #problem: AnyProblem;
  readonly #target: number;
  readonly #probes: Probe[];
  readonly #jumps: Stretch[];
  #witness?: Witness;

  /** In `jumps` a material changes inside elements. The error there is of first order, and the indicators miss it. */
  constructor(trials: Trials, problem: AnyProblem, target: number, jumps: Stretch[]) {
    this.#jumps = jumps;
    this.#trials = trials;
    this.#problem = problem;
    this.#target = target;
    this.#probes = problem.measures?.probes ?? [];
  }

  from(first: Trial): Verdict {
    const target = this.#target;
    let verdict: Verdict = { trial: first, error: measureOf(first.indicators) };
    const history: { functions: number; error: number }[] = [];
    for (let step = 0; ; step++) {
      const before = verdict;
      if (verdict.error <= WORTH_CHECKING * target || this.#serves(verdict.trial)) {
        const checked = this.#check(verdict);
        if (checked.error <= target || checked.obstacle) return checked;
        verdict = checked;
      }
      const { trial, error } = verdict;
      const functions = trial.result.figures.dofs;
      const futile = (past: { functions: number; error: number }): boolean =>
        functions > Math.max(HOPELESS.functions, HOPELESS.growth * past.functions) && error > past.error / 2;
      if (step === MOST_STEPS || bottomedOut(trial.grading, trial.indicators) || history.slice(-4).some(futile))
        return { ...verdict, obstacle: "singular point" };
      if (verdict.pair) history.push({ functions, error });
      const local = this.#focus(verdict);
      if (local) {
        verdict = local;
        continue;
      }
      const finer = this.#stepFrom(verdict);
      const witness = this.#witness;
      // Where the indicators have missed what the figures need, the check's mesh is the next.
      const misled = before.pair !== undefined && verdict !== before && error > 3 * before.error;
      if (
        witness &&
        functionsOf(witness.trial.grading) > functionsOf(trial.grading) &&
        (misled || finer === trial.grading)
      ) {
        verdict = { ...verdict, ...witness };
        this.#witness = undefined;
        continue;
      }
      const obstacle = finer === trial.grading ? "singular point" : this.#trials.obstacleTo(finer);
      if (obstacle) return this.#giveUp(verdict, obstacle);
      const [next] = this.#trials.solve(finer, [this.#problem], "draft");
      const { change, figure } = this.#changeBetween(trial, next);
      const left = this.#errorLeft(trial, next, change);
      const predicted = verdict === before ? 0 : Math.min(error - change, error * this.#remnant(trial, next));
      verdict = { trial: next, error: Math.max(left, predicted), figure, pair: { coarse: trial, fine: next } };
    }
  }

  #probesOf(figure = ""): Probe[] {
    return this.#probes.filter(({ name }) => `${figure}.`.includes(`.${name}.`));
  }

  /** Once the field as a whole is good, a stress that is still wrong needs a finer mesh mostly about its probe. */
  #focus({ trial, figure }: Verdict): Verdict | undefined {
    if (!figure?.endsWith(".stress") || measureOf(trial.indicators) > LOCAL * this.#target) return undefined;
    const { grading, indicators } = trial;
    // A singular edge nearby pollutes it too.
    const demand = { energy: indicators.energy / 3, remnant: 0, height: Infinity, probes: [], negligible: 0 };
    const finer = focused(refined(grading, indicators, demand), this.#probesOf(figure), "all directions");
    if (finer === trial.grading || this.#trials.obstacleTo(finer)) return undefined;
    const [next] = this.#trials.solve(finer, [this.#problem], "draft");
    const found = this.#changeBetween(trial, next);
    this.#witness = undefined;
    return { trial: next, error: found.change / 4, figure: found.figure, pair: { coarse: trial, fine: next } };
  }

  #giveUp(verdict: Verdict, obstacle: Obstacle): Verdict {
    const witness = this.#witness;
    const best = witness && witness.error < verdict.error ? { ...verdict, ...witness } : verdict;
    return { ...best, error: best.pair ? best.error : UNCALIBRATED * best.error, obstacle };
  }

  #changeBetween(coarse: Trial, fine: Trial): { change: number; figure?: string } {
    const { changes } = physicsOf(this.#problem).compare(coarse.result, fine.result);
    let worst: { change: number; figure?: string } = { change: 0 };
    for (const [figure, change] of Object.entries(changes)) if (change > worst.change) worst = { change, figure };
    return worst;
  }

  /** The share of the error that a refinement has left, by the indicators. */
  #remnant({ indicators: coarse }: Trial, { indicators: fine }: Trial): number {
    const ratios = [fine.energy / coarse.energy || 0, fine.height / coarse.height || 0];
    const least = this.#jumps.length > 0 ? REMNANT.leastAtJump : REMNANT.least;
    return Math.min(REMNANT.most, Math.max(least, ...ratios));
  }

  /** The finer trial's error, as the rest of a geometric series. Its energy indicator is nearly a lower bound. */
  #errorLeft(coarse: Trial, fine: Trial, change: number): number {
    const remnant = this.#remnant(coarse, fine);
    const most = this.#jumps.length > 0 ? Infinity : Math.max(change, MOST_OF_INDICATORS * measureOf(fine.indicators));
    return Math.max(Math.min(most, (change * remnant) / (1 - remnant)), fine.indicators.energy / 2);
  }

  /** Whether the last check's finer trial is still good enough to judge this one. */
  #serves({ indicators }: Trial): boolean {
    const witness = this.#witness;
    if (!witness || this.#jumps.length > 0 || witness.error > this.#target / 3) return false;
    return (
      witness.trial.indicators.energy < indicators.energy / 3 && witness.trial.indicators.height < indicators.height / 2
    );
  }

  #checkingMesh({ grading, indicators }: Trial, unchecked: number): Grading {
    const negligible = 1e-3 * this.#target;
    const energy = Math.max(unchecked * indicators.energy, negligible);
    const height = Math.max(2 * unchecked * Math.min(indicators.height, this.#target), 10 * negligible);
    const [probes, stretches] = [this.#probes, this.#jumps];
    const finer = refined(grading, indicators, { energy, remnant: 0, height, probes, negligible, stretches });
    return this.#trials.vector ? focused(finer, this.#probes, "under surfaces") : finer;
  }

  /** Sets a trial against one in which nearly every element with any error is split. */
  #check(verdict: Verdict): Verdict {
    const { trial } = verdict;
    if (!this.#serves(trial)) {
      const [thorough, light] = UNCHECKED.map((unchecked) => this.#checkingMesh(trial, unchecked));
      if (thorough === trial.grading)
        return { ...verdict, error: Math.max(measureOf(trial.indicators), Math.min(verdict.error, this.#target)) };
      const large = functionsOf(thorough) * (this.#trials.vector ? 3 : 1) > LARGE_CHECK;
      const mesh = large && light !== trial.grading ? light : thorough;
      const obstacle = this.#trials.obstacleTo(mesh);
      if (obstacle) return this.#giveUp(verdict, obstacle);
      const [fine] = this.#trials.solve(mesh, [this.#problem], "draft");
      this.#witness = { trial: fine, error: this.#errorLeft(trial, fine, this.#changeBetween(trial, fine).change) };
    }
    const witness = this.#witness as Witness;
    const { change, figure } = this.#changeBetween(trial, witness.trial);
    return { trial, error: change + witness.error, figure, pair: { coarse: trial, fine: witness.trial } };
  }

  /** The mesh that should just meet the target, if the error falls as the indicators do. */
  #stepFrom({ trial: { grading, indicators }, error, figure }: Verdict): Grading {
    const share = Math.min(0.6, Math.max(BOLDEST_STEP, (AIM * this.#target) / error));
    const goal = share * measureOf(indicators);
    const probes = this.#probesOf(figure);
    const energy = Math.min(goal, Math.max(share * indicators.energy, AIM * this.#target));
    return refined(grading, indicators, {
      energy,
      remnant: 0.15,
      height: goal,
      probes,
      negligible: 1e-3 * this.#target,
    });
  }
}
