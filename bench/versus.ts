import { median, type RunSettings, type TimedRun, timeRun, typical, writeFigures } from "./command.ts";
import { printHeader, printRow, seconds, times } from "./print.ts";

const REPEATS = 3;

/** This build against the command of another, in turns, on fixed meshes. */
export function benchVersus(command: string, threads: number): void {
  const [cubic, quadratic, small] = [writeFigures(6, 3), writeFigures(6, 2), writeFigures(1000, 3)];
  const works: Record<string, Omit<RunSettings, "threads">> = {
    "6 cubic models": { models: cubic, degree: 3, refine: 3 },
    "6 quadratic models": { models: quadratic, degree: 2, refine: 3 },
    "1,000 small models": { models: small, degree: 3, refine: 1 },
    "300 small models, with fields": { models: small.slice(0, 300), degree: 3, refine: 1, fields: true },
  };
  const measures = [
    (run: TimedRun): number => typical(run, (row) => row.seconds.total),
    (run: TimedRun): number => run.seconds,
  ];
  printHeader(`Medians of ${REPEATS} runs`, "", "A model", "The other's", "The command", "The other's");
  for (const [name, work] of Object.entries(works)) {
    const pairs = Array.from({ length: REPEATS }, () => [
      timeRun({ ...work, threads }),
      timeRun({ ...work, threads, command }),
    ]);
    const cells = measures.flatMap((measure) => {
      const [own, other] = [0, 1].map((build) => median(pairs.map((pair) => measure(pair[build]))));
      return [seconds(own), `${seconds(other)} (${times(other / own)})`];
    });
    printRow(name, ...cells);
  }
}
