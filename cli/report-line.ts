import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { REPORT_HTML } from "../report/input.ts";

/** For the end of a command's output. */
export function reportLine(out: string): string {
  const path = resolve(out, REPORT_HTML);
  return existsSync(path) ? `To see the report, open ${path}\n` : "";
}
