import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import pLimit from "p-limit";
import { InputError } from "../../base/errors.ts";
import { engineFile } from "../../numerics/kernels/kernels.ts";
import type { CadReply, CadRequest } from "./cad-mesh.ts";

export const CAD_DEADLINE_SECONDS = 180;
/** The library never frees a document, so a thread retires when it has read this much. */
const BYTES_A_THREAD = 24 * 2 ** 20;

interface Reader {
  worker: Worker;
  bytesRead: number;
}

const idle: Reader[] = [];
const inTurn = pLimit(Math.min(2, availableParallelism()));

function startReader(): Reader {
  const worker = new Worker(engineFile("cad-thread.cjs"), { execArgv: [] });
  const reader = { worker, bytesRead: 0 };
  // A failure matters only to the file that is being read, which listens for itself.
  worker.on("error", () => {});
  worker.on("exit", () => {
    if (idle.includes(reader)) idle.splice(idle.indexOf(reader), 1);
  });
  return reader;
}

/** The timer keeps the process alive for as long as a reply is due, and the thread itself never does. */
function ask({ worker }: Reader, request: CadRequest, seconds: number): Promise<CadReply> {
  return new Promise((resolve, reject) => {
    const settle = (outcome: CadReply | Error): void => {
      clearTimeout(timer);
      worker.off("message", settle).off("error", crash).unref();
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome);
    };
    const refuse = (cause: string): void =>
      settle(new InputError(`${cause}. Export it again with fewer parts or less detail, or as STL`));
    const crash = (error: unknown): void => {
      const { code, message } = Object(error);
      if (code === "MODULE_NOT_FOUND" || code === "ENOENT") settle(new Error(`the CAD reader is missing: ${message}`));
      else refuse(`the ${request.format} file is damaged or too large, and stopped the CAD reader`);
    };
    const late = `the ${request.format} file was not read within the limit of ${seconds} s`;
    const timer = setTimeout(refuse, 1000 * seconds, late);
    worker.on("message", settle).on("error", crash).postMessage(request);
  });
}

/** Triangulates a CAD file in a thread, which is started on first use and kept for the next file. */
export function triangulateCad(request: CadRequest, seconds = CAD_DEADLINE_SECONDS): Promise<CadReply> {
  return inTurn(async () => {
    const reader = idle.pop() ?? startReader();
    let fit = false;
    try {
      // A view would take its whole buffer along.
      const reply = await ask(reader, { ...request, bytes: new Uint8Array(request.bytes) }, seconds);
      reader.bytesRead += request.bytes.length;
      fit = reader.bytesRead < BYTES_A_THREAD;
      return reply;
    } finally {
      if (fit) idle.push(reader);
      else void reader.worker.terminate();
    }
  });
}
