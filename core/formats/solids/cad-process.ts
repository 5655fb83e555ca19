// The process that reads CAD files. A thread does the work, so that the end of the parent is noticed at any time.
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import type { CadCrash, CadRequest } from "./cad-mesh.ts";
import { readWithOcct } from "./occt.ts";

function relay(): void {
  const end = (): boolean => process.kill(process.pid, "SIGKILL");
  const reply = (message: object): unknown => process.send?.(message, (error) => error && end());
  const worker = new Worker(__filename).on("message", reply).on("error", (error) => {
    const { code, message } = Object(error);
    reply({ code, crash: String(message) } satisfies CadCrash);
  });
  process.on("message", (request) => worker.postMessage(request)).on("disconnect", end);
  if (!process.connected) end();
}

if (isMainThread) relay();
else parentPort?.on("message", async (request: CadRequest) => parentPort?.postMessage(await readWithOcct(request)));
