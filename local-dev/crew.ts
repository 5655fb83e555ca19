import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";

/** A worker with this status could not start, and would not the next time either. */
const NOT_STARTED = 2;

interface CrewOptions {
  size: number;
  /** The script and arguments of one worker. */
  command: string[];
  env: NodeJS.ProcessEnv;
  /** Whether the workers' logs go to standard error. */
  verbose: boolean;
  onDeath(how: string): void;
}

/** Worker processes on this machine. One that dies is replaced, as a cluster would replace it. */
export class Crew {
  readonly #options: CrewOptions;
  readonly #workers = new Set<ChildProcess>();
  readonly #failure = new AbortController();
  /** Aborts where a worker cannot start, with its last words as the reason. */
  readonly failed = this.#failure.signal;
  #stopped = false;

  constructor(options: CrewOptions) {
    this.#options = options;
    for (let count = 0; count < options.size; count++) this.#start();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([...this.#workers].map((worker) => worker.kill("SIGKILL") && once(worker, "exit")));
  }

  #start(): void {
    const { command, env, verbose, onDeath } = this.#options;
    const worker = fork(command[0], command.slice(1), { env, stdio: ["ignore", "ignore", "pipe", "ipc"] });
    this.#workers.add(worker);
    let lastWords = "";
    worker.stderr?.setEncoding("utf8").on("data", (text: string) => {
      lastWords = text.trim();
      if (verbose) process.stderr.write(text);
    });
    worker.on("error", (error) => this.#failure.abort(error.message));
    worker.on("exit", () => this.#workers.delete(worker));
    worker.on("close", (status, signal) => {
      if (this.#stopped) return;
      if (status === NOT_STARTED) return this.#failure.abort(lastWords);
      if (status !== 0) onDeath(signal ?? `status ${status}`);
      this.#start();
    });
  }
}
