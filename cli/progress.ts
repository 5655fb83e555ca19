import cliProgress, { type Options, type Params } from "cli-progress";
import { printable } from "../core/base/printable.ts";
import type { FailedRow, SolvedRow } from "../core/study/cases/row.ts";

const { Format, SingleBar } = cliProgress;

/** Of each kind. The summary has them all. */
const MOST_MESSAGES = 20;

function roughTime(seconds: number): string {
  if (seconds < 100) return `${5 * Math.ceil(seconds / 5)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function describe(options: Options, state: Params, { failed }: { failed: number }): string {
  const { value, total, progress, eta } = state;
  const bar = process.stderr.isTTY ? `${Format.BarFormat(progress, options)} ` : "";
  const left = value > 0 && value < total && eta > 0 ? `, about ${roughTime(eta)} left` : "";
  return `${bar}${value}/${total} models${failed > 0 ? `, ${failed} failed` : ""}${left}`;
}

/** Progress on standard error: a bar in a terminal, and a line now and then in a log. */
export class Progress {
  readonly #bar = new SingleBar({
    format: describe,
    barsize: 24,
    etaBuffer: 200,
    noTTYOutput: true,
    notTTYSchedule: 5000,
    clearOnComplete: true,
    linewrap: true,
  });
  readonly #said = new Map<string, number>();
  #total = 0;
  #done = 0;
  #failed = 0;

  start(total: number): void {
    this.#total = total;
    this.#bar.start(total, 0, { failed: 0 });
  }

  add(row: FailedRow | Pick<SolvedRow, "status" | "file" | "warnings">): void {
    for (const warning of row.warnings) this.say("warning", `${row.file}: ${warning}`);
    if (row.status === "failed") {
      this.#failed++;
      this.say("failed", row.error);
    }
    this.#bar.update(++this.#done, { failed: this.#failed });
  }

  say(kind: string, message: string): void {
    const count = (this.#said.get(kind) ?? 0) + 1;
    this.#said.set(kind, count);
    if (count > MOST_MESSAGES + 1) return;
    const text = count > MOST_MESSAGES ? "more like these are not shown" : printable(message);
    process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${kind}: ${text}\n`);
  }

  stop(): void {
    this.#bar.stop();
  }

  counts(verb = "Solved"): string {
    const failed = this.#failed > 0 ? `, ${this.#failed} failed` : "";
    return `${verb} ${this.#done - this.#failed} of ${this.#total} ${this.#total === 1 ? "model" : "models"}${failed}`;
  }
}
