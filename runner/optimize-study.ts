import { once } from "node:events";
import { resolve } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { formatNumber } from "../core/geometry/primitives/vector.ts";
import { designSpaceOf } from "../core/optimize/design-space.ts";
import { type Course, jobAt, type Optimization, optimize } from "../core/optimize/optimizer.ts";
import type { Row } from "../core/study/cases/row.ts";
import { solveTogether } from "../core/study/solving/solve-case.ts";
import { SolverPool } from "../core/study/threads/solver-pool.ts";
import { csvOf, summarize } from "../report/summary.ts";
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
  const job = {
    ...only,
    ...(await families.prepare(bases[0], only.file)),
    planSeconds: 0,
    member: bases[0],
    solver,
    output,
  };
  const fingerprint = fingerprintOf(
    study,
    bases.map(({ model }) => model),
  );
  return { settings, pool, job, fingerprint, space: designSpaceOf(settings, shape, bases, only.parameters) };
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
  let course = earlier as Course;
  for await (course of optimize(optimization, earlier)) {
    const { steps, position, converged } = course;
    const { objective, volume } = steps[steps.length - 1];
    await folder.store([
      { name: BEST_XML, content: () => writeGismo(space.shapeAt(position.x), job.member.topology) },
      { name: HISTORY_CSV, content: () => csvOf(steps.map((step, index) => ({ step: index, ...step }))) },
      { name: HISTORY_JSON, content: () => historyJson(fingerprint, course) },
    ]);
    if (!converged)
      onNote(`step ${steps.length - 1}: ${settings.objective} ${shortly(objective)}, volume ${shortly(volume)}`);
  }
  await storeEnds(optimization, course, folder, rows);
  const outcome = outcomeOf(optimization, course);
  const history = { objective: settings.objective, steps: course.steps, outcome };
  const rankBy = { key: settings.objective, goal: settings.goal };
  await folder.report(open.study.output.report ? { title: open.title, rows, history, rankBy } : undefined);
  return { outcome, bestFile: resolve(out, BEST_XML), history: historyJson(fingerprint, course) };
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
