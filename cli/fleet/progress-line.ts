import type { OnTransfer } from "../../functions/client/upload.ts";

const BAR_WIDTH = 24;
const DRAW_EVERY_MS = 100;
const LOG_EVERY_MS = 5000;

/** Progress on standard error: one line with a bar in a terminal, and a line now and then in a log. */
export class ProgressLine {
  readonly #clear = process.stderr.isTTY ? "\r\x1b[K" : "";
  #shown = performance.now();

  show(share: number, text: string): void {
    const { stderr } = process;
    if (performance.now() - this.#shown < (stderr.isTTY ? DRAW_EVERY_MS : LOG_EVERY_MS)) return;
    this.#shown = performance.now();
    const bar = "█".repeat(Math.round(BAR_WIDTH * share)).padEnd(BAR_WIDTH, "░");
    stderr.write(
      stderr.isTTY ? this.#clear + `${bar} ${text}`.slice(0, (stderr.columns || Infinity) - 1) : `${text}\n`,
    );
  }

  say(text: string): void {
    process.stderr.write(`${this.#clear}${text}\n`);
  }

  stop(): void {
    process.stderr.write(this.#clear);
  }
}

/** Shows a transfer for as long as it runs. */
export function withTransfer<T>(verb: string, transfer: (onTransfer: OnTransfer) => Promise<T>): Promise<T> {
  const line = new ProgressLine();
  return transfer((done, total) => line.show(done / total, `${verb} ${done}/${total} models`)).finally(() =>
    line.stop(),
  );
}
