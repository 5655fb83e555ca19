import { inSharedMemory } from "../../numerics/threads/team-pool.ts";
import type { Reduction } from "./answers.ts";
import type { Basis } from "./basis.ts";
import { type Calibration, calibrate } from "./calibration.ts";
import { modelOf, type ReducedModel } from "./model.ts";
import type { Sampled } from "./sampling.ts";
import { largestOf, type Snapshot, type TrainingCase } from "./snapshots.ts";
import type { InputOf, LargeStep, OutputOf, StepName } from "./steps.ts";
import type { Survey } from "./survey.ts";
import type { Parameters } from "./sweep.ts";
import type { Syllabus } from "./syllabus.ts";

/** Whoever takes the steps: threads, or a fleet. */
export interface Crew {
  threads: number;
  take<Name extends StepName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>>;
  takeAll<Name extends LargeStep>(name: Name, inputs: InputOf<Name>[]): Promise<OutputOf<Name>[]>;
}

/** As shares of the accuracy. */
interface Tolerances {
  /** What the anchors may leave. */
  misfit: number;
  /** What the basis may leave of a usual new solution, and of those that it is made from. */
  novel: number;
  known: number;
}

/** Stresses magnify a displacement's error. */
const TOLERANCES: Record<Sampled["kind"], Tolerances> = {
  scalar: { misfit: 0.4, novel: 0.25, known: 0.12 },
  vector: { misfit: 0.05, novel: 0.04, known: 0.001 },
};
/** A second round asks for this share of the first's tolerances. */
const TIGHTER = 0.2;
/** As shares of the cases. Snapshots serve as rows where training fails, but projections are then lost. */
const BUDGET = { snapshots: 0.4, anchors: 0.2, secondRound: 0.15 };
const MOST = { snapshots: 200, anchors: 120, bytes: 600e6 };
/** Where the mesh's error stays below this share of the accuracy in all training, it is not reviewed case by case. */
const ROOMY_MESH = 0.7;
const MESH_SAFETY = 1.1;
/** The mesh's error takes no more than this share of the accuracy in an answer that is reviewed. */
const USUAL_MESH = 0.6;

type Lesson = TrainingCase & Snapshot;
type Candidate = TrainingCase & Sampled;

/** Learns one sweep's model. Every choice follows from the syllabus, so the model is the same whoever takes the steps. */
class Training {
  readonly #crew: Crew;
  readonly #syllabus: Syllabus;
  readonly #accuracy: number;
  readonly #lessons = new Map<Parameters, Lesson>();
  #candidates: Candidate[] = [];
  /** The latest lessons. They audit the part of the basis that was made without them. */
  #tests: Lesson[] = [];
  #sparesUsed = 0;

  constructor(crew: Crew, syllabus: Syllabus, accuracy: number) {
    this.#crew = crew;
    this.#syllabus = syllabus;
    this.#accuracy = accuracy;
  }

  async run(): Promise<Reduction | undefined> {
    const { candidates, count } = this.#syllabus;
    this.#candidates = withUsualJumps(await this.#sample(candidates, false));
    if (this.#candidates.length < candidates.length / 3) return undefined;
    const [{ kind, parameters }] = this.#candidates;
    let { misfit, novel, known } = TOLERANCES[kind];
    let [survey, linear] = await Promise.all([this.#survey(misfit), this.#crew.take("isLinear", parameters)]);
    if (!survey || !linear) return undefined;
    await this.#learn(survey.order.slice(0, this.#batch).map((index) => this.#candidates[index]));
    // In a body that is nearly of one temperature, a small error in the films is a large share of the range.
    const gain = Math.max(1, median([...this.#lessons.values()].map(({ free }) => largestOf(free))) / 2);
    misfit /= gain;
    if (gain > 1) survey = await this.#survey(misfit);
    let best: Reduction | undefined;
    for (let spent = 0; survey; survey = await this.#survey(misfit)) {
      if (spent > 0 && spent + survey.anchors.length > BUDGET.secondRound * count) break;
      const basis = await this.#basisWithin(novel * this.#accuracy, known * this.#accuracy, survey);
      const model = basis && (await this.#project(survey, basis));
      const calibration = model && (await this.#calibrate(model, misfit, gain));
      if (!model || !calibration) break;
      const worst = Math.max(...[...this.#lessons.values()].map(({ meshError }) => meshError));
      const roomy = !survey.dense && worst <= ROOMY_MESH * this.#accuracy;
      const room = this.#accuracy - (roomy ? MESH_SAFETY * worst : USUAL_MESH * this.#accuracy);
      const meshError = roomy ? MESH_SAFETY * worst : undefined;
      best = calibration.slope <= room ? { model, calibration, meshError } : undefined;
      if (1.3 * calibration.slope <= room || spent > 0) break;
      spent = survey.anchors.length;
      [misfit, novel, known] = [misfit, novel, known].map((share) => TIGHTER * share);
    }
    return best;
  }

  get #batch(): number {
    const { count } = this.#syllabus;
    return count < 150 ? 6 : count < 3000 ? 10 : 16;
  }

  /** The sound ones. */
  async #sample(cases: Parameters[], dense: boolean): Promise<Candidate[]> {
    const size = Math.ceil(cases.length / this.#crew.threads);
    const parts = Array.from({ length: Math.ceil(cases.length / size) || 0 }, (_, part) =>
      this.#crew.take("sample", { cases: cases.slice(part * size, (part + 1) * size), dense }),
    );
    const all = (await Promise.all(parts)).flat();
    if (!dense && all.some((sampled) => sampled?.varies)) return this.#sample(cases, true);
    return all.flatMap((sampled, index) => (sampled ? { ...sampled, parameters: cases[index] } : []));
  }

  #survey(share: number): Promise<Survey | undefined> {
    const mostAnchors = Math.min(MOST.anchors, BUDGET.anchors * this.#syllabus.count);
    return this.#crew.take("survey", { candidates: this.#candidates, tolerance: share * this.#accuracy, mostAnchors });
  }

  async #learn(cases: TrainingCase[]): Promise<Lesson[]> {
    const fresh = cases
      .filter(({ parameters }) => !this.#lessons.has(parameters))
      .map(({ parameters, level }) => ({ parameters, level }));
    const snapshots = await this.#crew.takeAll("snapshot", fresh);
    const lessons = snapshots.map(({ final: _, ...snapshot }, index) => ({
      ...{ ...fresh[index], ...snapshot },
      free: inSharedMemory(snapshot.free),
    }));
    for (const lesson of lessons) this.#lessons.set(lesson.parameters, lesson);
    return lessons;
  }

  /** Half are the candidates that are least like any lesson so far, and half are drawn at random. */
  async #nextTests({ order, dense, jumps }: Survey): Promise<TrainingCase[]> {
    const half = this.#batch / 2;
    const spares = this.#syllabus.spares.slice(this.#sparesUsed, this.#sparesUsed + half);
    this.#sparesUsed += half;
    const drawn = (await this.#sample(spares, dense)).filter((spare) => spare.jumps === jumps);
    const novel = order.map((index) => this.#candidates[index]).filter((each) => !this.#lessons.has(each.parameters));
    return [...novel.slice(0, this.#batch - drawn.length), ...drawn];
  }

  /** Takes lessons until a batch of new ones lies in the span of those before it. */
  async #basisWithin(novel: number, tolerance: number, survey: Survey): Promise<Basis | undefined> {
    await this.#learn(liftsOf(survey).map((index) => this.#candidates[index]));
    const [{ free }] = this.#lessons.values();
    const most = Math.min(MOST.snapshots, BUDGET.snapshots * this.#syllabus.count, MOST.bytes / (3 * free.byteLength));
    for (;;) {
      const snapshots = [...this.#lessons.values()].map(({ free }) => free);
      if (snapshots.length + this.#batch > most) return undefined;
      this.#tests = await this.#learn(await this.#nextTests(survey));
      if (this.#tests.length === 0) return undefined;
      const basis = await this.#crew.take("basis", {
        snapshots,
        tests: this.#tests.map(({ free }) => free),
        tolerance,
      });
      if (median(basis.errors) <= novel && Math.max(...basis.errors) <= 2.5 * novel) return basis;
    }
  }

  async #project(survey: Survey, { fields, cuts }: Basis): Promise<ReducedModel | undefined> {
    const lifts = liftsOf(survey).map((index) => this.#lessons.get(this.#candidates[index].parameters)?.lift);
    if (fields.length + lifts.length === 0 || lifts.includes(undefined)) return undefined;
    const basis = inSharedMemory([...fields, ...(lifts as Float64Array[])]);
    const requests = survey.anchors.map((index, anchor) => {
      const { parameters, level } = this.#candidates[index];
      const withMatrix = survey.spans.matrix.anchors.includes(anchor);
      return { parameters, level, basis, withMatrix, withFields: anchor === 0 };
    });
    const model = modelOf(survey, cuts, await this.#crew.takeAll("project", requests));
    return model && inSharedMemory(model);
  }

  async #calibrate(model: ReducedModel, misfit: number, gain: number): Promise<Calibration | undefined> {
    const accuracy = this.#accuracy;
    const cases = this.#tests.map(({ parameters, field, size, result }) => ({ parameters, field, size, result }));
    const slight = (0.01 * accuracy) / gain;
    const harmless = { misfit: misfit * accuracy, residual: slight, field: slight, measures: 0.05 * accuracy };
    return calibrate(await this.#crew.take("audit", { model, cases }), accuracy, harmless);
  }
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const liftsOf = ({ spans, anchors }: Survey): number[] => spans.lift.anchors.map((anchor) => anchors[anchor]);

function withUsualJumps(candidates: Candidate[]): Candidate[] {
  const alike = candidates.map(({ jumps }) => candidates.filter((other) => other.jumps === jumps));
  return alike.reduce((most, group) => (group.length > most.length ? group : most), []);
}

/** Nothing where the sweep cannot be reduced, or not so that it pays. Throws an InputError where a lesson is at fault. */
export const train = (crew: Crew, syllabus: Syllabus, accuracy: number): Promise<Reduction | undefined> =>
  new Training(crew, syllabus, accuracy).run();
