import { type ChildProcess, fork } from "node:child_process";
import { availableParallelism } from "node:os";
import pLimit from "p-limit";
import { InputError } from "../../base/errors.ts";
import { engineFile } from "../../numerics/kernels/kernels.ts";
import type { CadCrash, CadReply, CadRequest } from "./cad-mesh.ts";

const CAD_DEADLINE_SECONDS = 180;
/** The library never frees a document, so a reader retires when it has read this much. */
const BYTES_A_READER = 24 * 2 ** 20;
const IDLE_SECONDS = 20;
/**
 * V8 would spend far longer optimising the library than a part takes to read, on a core that the solver needs.
 * A thread cannot have flags of its own, which is why readers are processes.
 */
const FLAGS = ["--liftoff-only"];

interface Reader {
  child: ChildProcess;
  bytesRead: number;
  retirement?: NodeJS.Timeout;
}

const idle = new Set<Reader>();
const inTurn = pLimit(Math.min(2, availableParallelism()));

function retire(reader: Reader): void {
  idle.delete(reader);
  reader.child.kill("SIGKILL");
}

/** It is detached so that Ctrl-C, which the parent may outlast, does not look like a damaged file. */
function startReader(): Reader {
  const child = fork(engineFile("cad-process.cjs"), {
    execArgv: FLAGS,
    env: { ...process.env, NODE_OPTIONS: "" },
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
    detached: process.platform !== "win32",
  });
  const reader = { child, bytesRead: 0 };
  // A failure matters only to the file that is being read, which listens for itself.
  for (const event of ["error", "exit"]) child.on(event, () => idle.delete(reader));
  child.unref();
  child.channel?.unref();
  return reader;
}

/** The timer keeps this process alive for as long as a reply is due, and the reader itself never does. */
function ask({ child }: Reader, request: CadRequest, seconds: number): Promise<CadReply> {
  return new Promise((resolve, reject) => {
    const settle = (outcome: CadReply | Error): void => {
      clearTimeout(timer);
      child.off("message", answered).off("error", settle).off("exit", ended);
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome);
    };
    const refuse = (cause: string): void =>
      settle(
        new InputError(
          `the ${request.format} file ${cause}. Export it again with fewer parts or less detail, or as STL`,
        ),
      );
    const ended = (status: number | null, signal: string | null): void =>
      settle(new Error(`the CAD reader ended with ${signal ?? `status ${status}`}. It may have run out of memory`));
    const answered = (reply: CadReply | CadCrash): void => {
      if (!("crash" in reply)) settle(reply);
      else if (reply.code === "MODULE_NOT_FOUND") settle(new Error(`the CAD reader is missing: ${reply.crash}`));
      else refuse("is damaged or too large, and stopped the CAD reader");
    };
    const timer = setTimeout(refuse, 1000 * seconds, `was not read within the limit of ${seconds} s`);
    child.on("message", answered).on("error", settle).on("exit", ended).send?.(request);
  });
}

/** Triangulates a CAD file in another process, which is started on first use and kept a while for the next file. */
export function triangulateCad(request: CadRequest, seconds = CAD_DEADLINE_SECONDS): Promise<CadReply> {
  return inTurn(async () => {
    const [reader = startReader()] = idle;
    idle.delete(reader);
    clearTimeout(reader.retirement);
    try {
      const reply = await ask(reader, request, seconds);
      reader.bytesRead += request.bytes.length;
      if (reader.bytesRead < BYTES_A_READER) idle.add(reader);
      return reply;
    } finally {
      if (idle.has(reader)) reader.retirement = setTimeout(retire, 1000 * IDLE_SECONDS, reader).unref();
      else retire(reader);
    }
  });
}
