import { serialize } from "node:v8";
import type { Method } from "../core/spaces/patches/plan/plan.ts";
import { timeRun, typical, writeFigures } from "./command.ts";
import { PAPER_SIZES, planOf, type Size, storedShare } from "./paper-sizes.ts";
import { count, digits, megabytes, percent, printHeader, printRow, seconds, times } from "./print.ts";

/** Only assembly is timed, so the solver stops at once. */
const LOOSE = 0.9;
/** `bezier` takes minutes a model on more elements than this. */
const MOST_BEZIER_ELEMENTS = 130_000;

function printAssembly(size: Size, method: Method, threads: number): void {
  const { degree, elements, refine } = size;
  const plan = planOf(size);
  const share = storedShare(plan, threads);
  const planSize = megabytes(serialize(plan).length);
  if (share < 1) {
    printRow(method, degree, count(plan.dofs), `only ${percent(share)} of the matrix is stored`, "", "", planSize);
    return;
  }
  const models = writeFigures(method === "bezier" ? 2 : 4, degree, elements);
  const [without, reused] = [false, true].map((reuse) =>
    typical(
      timeRun({ models, degree, refine, threads, method, reuse, tolerance: LOOSE }),
      (row) => row.seconds.plan + row.seconds.assemble,
    ),
  );
  printRow(method, degree, count(plan.dofs), seconds(without), seconds(reused), times(without / reused), planSize);
}

/** The same number of unknowns as the cubic figure, at each degree. */
function printEqualUnknowns(threads: number): void {
  printHeader("About equal unknowns", "Degree", "Unknowns", "Assembly", "Solve", "Relative L2 error");
  for (const [degree, elements, refine] of [
    [1, 9, 1],
    [1, 2, 3],
    [2, 2, 3],
    [3, 2, 3],
    [4, 2, 3],
  ]) {
    const run = timeRun({ models: writeFigures(4, degree, elements), degree, refine, threads, exact: true });
    const [assemble, solve] = (["assemble", "solve"] as const).map((stage) =>
      seconds(typical(run, (row) => row.seconds[stage])),
    );
    const error = Number(digits(Number(run.rows[0].relativeL2Error))).toExponential();
    printRow(degree, count(run.rows[0].dofs), assemble, solve, error);
  }
}

/** The paper's table in its own terms, and its claim to match linear finite elements. */
export function benchPaper(threads: number): void {
  printHeader("Assembly", "Method", "Degree", "Unknowns", "Without reuse", "With reuse", "Ratio", "Plan");
  for (const size of PAPER_SIZES) printAssembly(size, "lookup", threads);
  for (const size of PAPER_SIZES) {
    if (16 * (size.elements * 2 ** size.refine) ** 3 <= MOST_BEZIER_ELEMENTS) printAssembly(size, "bezier", threads);
  }
  printEqualUnknowns(threads);
}
