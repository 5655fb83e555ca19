import { writeFileSync } from "node:fs";
import { timeRun, typical, writeFigures } from "./command.ts";
import { PAPER_SIZES, planOf, type Size, storedShare } from "./paper-sizes.ts";
import { logLogPlot, type Series } from "./plot.ts";
import { count, digits, megabytes, percent, printHeader, printRow, seconds } from "./print.ts";

/** The cubic benchmark and its next refinement, which show how the time for each unknown grows. */
const CUBIC_SIZES: Size[] = [3, 4].map((refine) => ({ degree: 3, elements: 2, refine }));

/** Solves figures up to the paper's largest sizes to convergence. */
export function benchSizes(threads: number, plotFile?: string): void {
  const columns = [
    "Degree",
    "Unknowns",
    "Matrix stored",
    "Assembly",
    "Solve",
    "A model",
    "An unknown",
    "Iterations",
    "Peak memory",
  ];
  printHeader("Solved to 1e-8", ...columns);
  const cases = [...PAPER_SIZES, ...CUBIC_SIZES].toSorted(
    (a, b) => a.degree - b.degree || a.elements * 2 ** a.refine - b.elements * 2 ** b.refine,
  );
  const curves = new Map<number, Series>();
  for (const size of cases) {
    const { degree, elements, refine } = size;
    const plan = planOf(size);
    const share = storedShare(plan, threads);
    const run = timeRun({ models: writeFigures(share < 1 ? 1 : 4, degree, elements), degree, refine, threads });
    const [assemble, solve, total] = (["assemble", "solve", "total"] as const).map((stage) =>
      typical(run, (row) => row.seconds[stage]),
    );
    const iterations = Math.max(...run.rows.map((row) => row.iterations));
    const each = `${digits((1e6 * total) / plan.dofs)} µs`;
    printRow(
      degree,
      count(plan.dofs),
      percent(share),
      ...[assemble, solve, total].map(seconds),
      each,
      iterations,
      megabytes(run.peakBytes),
    );
    const curve = curves.get(degree) ?? { name: `degree ${degree}`, points: [] };
    curve.points.push([plan.dofs, total]);
    curves.set(degree, curve);
  }
  if (plotFile) writeFileSync(plotFile, logLogPlot([...curves.values()], "Unknowns", "Seconds a model"));
}
