import { constants } from "node:os";

const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Aborts on an interrupt, with the shell's exit status for that as its reason. A second one ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of INTERRUPTS) {
    process.on(name, () => {
      const status = 128 + constants.signals[name];
      // npm and other wrappers pass on the interrupt that the terminal also sent, so the summary gets a moment.
      if (controller.signal.aborted) setTimeout(() => process.exit(status), 1000).unref();
      controller.abort(status);
    });
  }
  return controller.signal;
}
