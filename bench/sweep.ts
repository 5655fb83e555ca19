import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { SolvedRow } from "../core/study/cases/row.ts";
import { folder, type TimedRun, timeStudy, writeFigures } from "./command.ts";
import { count, percent, printHeader, printRow, seconds, times } from "./print.ts";

const ACCURACY = 0.005;
const [SMALL, LARGE] = [1000, 10_000];
/** So many of the large sweep's shapes are solved in full. */
const SAMPLE = 200;

const PARAMETERS = {
  wide: { from: -0.25, to: 0.25 },
  tall: { from: -0.25, to: 0.25 },
  bend: { from: -0.2, to: 0.2 },
  wave: { from: -0.1, to: 0.1 },
  h: { from: 1, to: 4 },
};

const STUDY = {
  discretization: { degree: 3, refine: 1 },
  shape: { displacement: { x: "wide*x + bend*y^2", y: "tall*y", z: "wave*sin(2*x + y)" } },
  physics: { type: "heat", source: 1 },
  boundary: [{ on: "all", convection: { coefficient: "h", ambient: 0 } }],
  output: { fields: false, report: false },
};

/** On the scale of `accuracy`. */
function gapBetween(row: SolvedRow, full: SolvedRow): number {
  if (row.dofs !== full.dofs) throw new Error(`${row.name} was solved on another mesh than its full solve`);
  const range = full.maxTemperature - full.minTemperature;
  const keys = ["meanTemperature", "minTemperature", "maxTemperature"] as const;
  return Math.max(Math.abs(row.energy / full.energy - 1), ...keys.map((key) => Math.abs(row[key] - full[key]) / range));
}

function report(sweep: TimedRun, fullSeconds: number, checked: SolvedRow[], full: SolvedRow[]): void {
  const gaps = checked.map((row, index) => gapBetween(row, full[index]));
  if (gaps.some((gap, index) => gap > Number(checked[index].estimatedError)))
    throw new Error("a row is further from its full solve than its estimatedError");
  const reduced = sweep.rows.filter(({ solvedBy }) => solvedBy === "reduced").length;
  const speeds = [seconds(sweep.seconds), seconds(fullSeconds), times(fullSeconds / sweep.seconds)];
  printRow(count(sweep.rows.length), count(reduced), ...speeds, percent(Math.max(...gaps)));
}

/** Whole commands with a reduced model, against the same study less its accuracy, which is solved in full. */
export function benchSweep(threads: number): void {
  const base = { ...STUDY, models: writeFigures(1, 3) };
  const sweepOf = (shapes: number): object => ({
    ...base,
    parameters: PARAMETERS,
    sampling: { latinHypercube: shapes },
  });
  printHeader(
    `A sweep to ${percent(ACCURACY)}. In full, the large one takes the small one's time, and for each further shape the rate between that and a sample of ${SAMPLE}`,
    ...["Shapes", "Reduced rows", "Time", "In full", "Gain", "Largest difference"],
  );
  const [small, full] = [
    timeStudy({ ...sweepOf(SMALL), accuracy: ACCURACY }, threads),
    timeStudy(sweepOf(SMALL), threads),
  ];
  report(small, full.seconds, small.rows, full.rows);

  const large = timeStudy({ ...sweepOf(LARGE), accuracy: ACCURACY }, threads);
  const [drawn, cases] = [large.rows.slice(0, SAMPLE), join(folder, "sample.csv")];
  const lines = [Object.keys(PARAMETERS), ...drawn.map(({ parameters = {} }) => Object.values(parameters))];
  writeFileSync(cases, lines.join("\n"));
  const sample = timeStudy({ ...base, cases }, threads);
  const eachFurther = (full.seconds - sample.seconds) / (SMALL - SAMPLE);
  report(large, full.seconds + (LARGE - SMALL) * eachFurther, drawn, sample.rows);
}
