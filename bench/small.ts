import { timeRun, writeFigures } from "./command.ts";
import { count, digits, megabytes, printHeader, printRow, seconds } from "./print.ts";

/** Many models of about 5,000 unknowns: the rate on one thread and on all, and whether memory grows with the count. */
export function benchSmall(threads: number): void {
  const models = writeFigures(3000, 3);
  printHeader("Small cubic models", "Models", "Unknowns", "Threads", "The command", "Models a second", "Peak memory");
  for (const [members, used] of [
    [1000, 1],
    [300, threads],
    [1000, threads],
    [3000, threads],
  ]) {
    const run = timeRun({ models: models.slice(0, members), degree: 3, refine: 1, threads: used });
    printRow(
      count(members),
      count(run.rows[0].dofs),
      used,
      seconds(run.seconds),
      digits(members / run.seconds),
      megabytes(run.peakBytes),
    );
  }
}
