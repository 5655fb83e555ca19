import { once } from "node:events";
import { resolve } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { formatNumber } from "../core/geometry/primitives/vector.ts";
import { designSpaceOf } from "../core/optimize/design-space.ts";
import { type Course, jobAt, type Optimization, optimize } from "../core/optimize/optimizer.ts";
import { physicsOfRow } from "../core/physics/table.ts";
import { buildPlan } from "../core/spaces/patches/plan/build.ts";
import type { Mesh } from "../core/spaces/patches/plan/mesh.ts";
import type { Row } from "../core/study/cases/row.ts";
import { figureOf } from "../core/study/cases/row.ts";
import type { Member } from "../core/study/family/member.ts";
import { solveTogether } from "../core/study/solving/solve-case.ts";
import { SolverPool } from "../core/study/threads/solver-pool.ts";
import { csvOf, summarize } from "../report/summary.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { earlierCourse, fingerprintOf, HISTORY_JSON, historyJson } from "./checkpoint.ts";
import { type OpenStudy, openStudy } from "./open-study.ts";
import { stemsOf } from "./own-files.ts";
import { ResultFolder } from "./result-folder.ts";
import { suppliesFor } from "./supplies.ts";

const BEST_XML = "best.xml";
const HISTORY_CSV = "history.csv";

export interface OptimizeOptions {
  out: string;
  threads?: number;
  /** Start again, whatever the folder holds. */
  restart?: boolean;
  signal: AbortSignal;
  onNote(note: string): void;
}

export interface Optimized {
  /** A sentence on how far it came, and why it stopped. */
  outcome: string;
  bestFile: string;
  /** As JSON. */
  history: string;
}

const shortly = (value: number): string => formatNumber(value, 7);

async function setUp(open: OpenStudy, pool: SolverPool): Promise<Optimization & { fingerprint: string }> {
  const { study, cases, spared } = open;
  const { optimize: settings, solver, output, shape = {} } = study;
  if (!settings) throw new InputError("it has no `optimize` key, which names the objective and what may change");
  if (cases.length > 1)
    throw new InputError(
      `it has ${cases.length} cases, and one can be optimized. Name one model, and give each parameter one value`,
    );
  if (spared.includes(BEST_XML) || stemsOf(spared).some((stem) => stem === "start" || stem === "best")) {
    throw new InputError("the results would overwrite its model. Choose another folder for them");
  }
  const [only] = cases;
  const { members, families, fits } = await suppliesFor(open, pool.threads, {});
  const bases = await members
    .basesOf(only)
    .finally(() => fits.close())
    .catch((error) => {
      throw error instanceof InputError ? new InputError(`${only.file}: ${error.message}`) : error;
    });
  const prepared = await families.prepare(bases[0], only.file);
  if ("solid" in prepared) throw new InputError("optimize is for spline volumes");
  const volumes = bases as Member[];
  const fingerprint = fingerprintOf(
    study,
    volumes.map(({ model }) => model),
  );
  const checked = { ...only, ...prepared, planSeconds: 0, member: volumes[0], solver, output };
  return { settings, pool, job: checked, fingerprint, space: designSpaceOf(settings, shape, volumes, only.parameters) };
}

/** A descent compares shapes on one mesh: that which accuracy control chooses for the start. */
async function meshToHold(optimization: Optimization, earlier?: Checkpoint): Promise<Mesh | undefined> {
  if (earlier || optimization.job.accuracy === undefined) return earlier?.mesh;
  const { problem, ...job } = jobAt(optimization, optimization.space.start);
  const [{ result }] = await solveTogether(optimization.pool, [
    { ...job, problem: { ...problem, gradients: undefined }, output: { fields: false, matrix: false } },
  ]);
  return result.choice?.mesh;
}

function holding({ job, ...rest }: Optimization, mesh?: Mesh): Optimization {
  const plan = mesh && job.spec ? buildPlan({ ...job.spec, model: job.member.model, mesh }) : job.plan;
  return { ...rest, job: { ...job, plan, accuracy: undefined } };
}

/** Says where the held mesh was too coarse for the best shape, which has been solved again under accuracy control. */
function recheck({ settings: { objective }, job: { accuracy } }: Optimization, { steps }: Course, best: Row): string {
  const [held, checked] = [steps[steps.length - 1].objective, figureOf(best, objective)];
  if (accuracy === undefined || checked === undefined || best.status !== "ok") return "";
  const { min, max } = physicsOfRow(best).mainField.keys;
  const range = (figureOf(best, max) ?? 0) - (figureOf(best, min) ?? 0);
  const scale = objective === "energy" || objective === "volume" ? Math.abs(checked) : range;
  if (Math.abs(held - checked) <= 2 * accuracy * scale) return "";
  return ` On a mesh of its own, the best shape has ${shortly(checked)}. Start again from ${BEST_XML}, or ask for more accuracy.`;
}

function outcomeOf({ settings: { objective } }: Optimization, { steps, converged, obstacle }: Course): string {
  const change = `${objective} went from ${shortly(steps[0].objective)} to ${shortly(steps[steps.length - 1].objective)}`;
  const halt = obstacle ? `the next step is blocked: ${obstacle.replace(/\.$/, "")}` : "no better shape lies nearby";
  const reason = converged ? halt : "optimize.maxSteps is reached; raise it to go on";
  return `${change} in ${steps.length - 1} ${steps.length === 2 ? "step" : "steps"}, and ${reason}.`;
}

/** Solves the first and the best shape in full, with the sensitivity that drove the one to the other. */
async function storeEnds(optimization: Optimization, course: Course, folder: ResultFolder, rows: Row[]): Promise<void> {
  for (const [name, x] of [
    ["start", optimization.space.start],
    ["best", course.position.x],
  ] as const) {
    const { problem, ...job } = jobAt(optimization, x);
    const gradients = [optimization.settings.objective, ...(problem.gradients ?? [])];
    const [{ row, files }] = await solveTogether(optimization.pool, [
      { ...job, name, stem: name, problem: { ...problem, gradients } },
    ]);
    await folder.store(files);
    rows.push(row);
    folder.finished(row);
  }
}

async function follow(
  open: OpenStudy,
  pool: SolverPool,
  folder: ResultFolder,
  rows: Row[],
  { out, restart, onNote }: OptimizeOptions,
): Promise<Optimized> {
  const optimization = await setUp(open, pool);
  const { settings, space, job, fingerprint } = optimization;
  const earlier = restart ? undefined : earlierCourse(out, fingerprint);
  if (earlier) onNote(`Resuming after step ${earlier.steps.length - 1}`);
  const mesh = await meshToHold(optimization, earlier);
  let course = earlier as Course;
  for await (course of optimize(holding(optimization, mesh), earlier)) {
    const { steps, position, converged } = course;
    const { objective, volume } = steps[steps.length - 1];
    await folder.store([
      { name: BEST_XML, content: () => writeGismo(space.shapeAt(position.x), job.member.topology) },
      { name: HISTORY_CSV, content: () => csvOf(steps.map((step, index) => ({ step: index, ...step }))) },
      { name: HISTORY_JSON, content: () => historyJson(fingerprint, { ...course, mesh }) },
    ]);
    if (!converged)
      onNote(`step ${steps.length - 1}: ${settings.objective} ${shortly(objective)}, volume ${shortly(volume)}`);
  }
  await storeEnds(optimization, course, folder, rows);
  const outcome = outcomeOf(optimization, course) + recheck(optimization, course, rows[1]);
  const history = { objective: settings.objective, steps: course.steps, outcome };
  const rankBy = { key: settings.objective, goal: settings.goal };
  await folder.report(
    open.study.output.report ? { title: open.title, rows, history, rankBy, study: open.study } : undefined,
  );
  return { outcome, bestFile: resolve(out, BEST_XML), history: historyJson(fingerprint, { ...course, mesh }) };
}

/** Runs or resumes an optimization. Nothing where the signal ends it first. */
export async function optimizeStudy(source: string, options: OptimizeOptions): Promise<Optimized | undefined> {
  const open = openStudy(source, options.out);
  const rows: Row[] = [];
  const folder = new ResultFolder(options.out, open.spared, () => summarize(rows, 2));
  const pool = new SolverPool({ threads: options.threads });
  try {
    return await Promise.race([
      follow(open, pool, folder, rows, options),
      once(options.signal, "abort").then(() => undefined),
    ]);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${open.title}: ${error.message}`) : error;
  } finally {
    await Promise.all([folder.close(), pool.close()]);
  }
}
