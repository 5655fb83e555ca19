import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { figure } from "../core/geometry/shapes/figure.ts";
import type { Model } from "../core/geometry/splines/model.ts";
import type { Method } from "../core/spaces/patches/plan/plan.ts";
import type { SolvedRow } from "../core/study/cases/row.ts";

export const WAVE = "sin(2*x)*cos(3*y)*exp(z)";
export const TOLERANCE = 1e-8;

export const COMMAND = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
/** Loaded before the command, to print its peak memory on a line of its own. */
const REPORT_PEAK = `data:text/javascript,process.on("exit",()=>console.log("\\npeak",process.resourceUsage().maxRSS))`;

export const folder = mkdtempSync(join(tmpdir(), "isofleet-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

export function writeModel(name: string, model: Model): string {
  const path = join(folder, "models", `${name}.xml`);
  mkdirSync(join(folder, "models"), { recursive: true });
  writeFileSync(path, writeGismo(model));
  return path;
}

/** Writes members of the figure family, with `elements` spans along each side of a patch, and returns their paths. */
export const writeFigures = (members: number, degree: number, elements?: number): string[] =>
  Array.from({ length: members }, (_, member) =>
    writeModel(`figure-${degree}-${elements}-${member}`, figure({ member, degree, elements })),
  );

export interface RunSettings {
  models: string[];
  degree: number;
  refine: number;
  threads: number;
  method?: Method;
  reuse?: boolean;
  exact?: boolean;
  tolerance?: number;
  gradients?: string[];
  fields?: boolean;
  /** The script of another build. */
  command?: string;
  /** In place of the wave. */
  problem?: { physics: object; boundary: object[] };
}

export interface TimedRun {
  rows: SolvedRow[];
  /** The whole command, from start-up to exit. */
  seconds: number;
  peakBytes: number;
}

/** Runs the built command, as a user would: by default on the wave with the whole boundary held. */
export function timeRun(settings: RunSettings): TimedRun {
  const { models, degree, refine, threads, method, reuse = true, exact, gradients, tolerance = TOLERANCE } = settings;
  const physics = { type: "heat", source: `12*${WAVE}`, exact: exact ? WAVE : undefined };
  const { fields = false, command, problem } = settings;
  const rest = { gradients, boundary: [{ on: "all", temperature: WAVE }], output: { fields, report: false } };
  const study = { models, discretization: { degree, refine }, method, physics, solver: { tolerance }, ...rest };
  return timeStudy({ ...study, ...problem }, threads, { command, reuse });
}

interface CommandOptions {
  /** The script of another build. */
  command?: string;
  reuse?: boolean;
  /** Whether rows may fail. */
  mayFail?: boolean;
}

export function timeStudy(content: object, threads: number, options?: CommandOptions): TimedRun {
  const study = join(folder, "study.json");
  writeFileSync(study, JSON.stringify(content));
  return timeStudyFile(study, threads, options);
}

export function timeStudyFile(study: string, threads: number, options: CommandOptions = {}): TimedRun {
  const { command = COMMAND, reuse = true, mayFail } = options;
  const out = join(folder, "out");
  // An earlier summary would be read, to clear its files away.
  rmSync(out, { recursive: true, force: true });
  const flags = ["--out", out, "--threads", String(threads), ...(reuse ? [] : ["--no-reuse"])];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", REPORT_PEAK, command, "run", study, ...flags],
    {
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    },
  );
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0 && !(mayFail && status === 1)) throw new Error(`isofleet run failed:\n${stderr}`);
  const rows = JSON.parse(readFileSync(join(out, "summary.json"), "utf8")).models;
  return { rows, seconds, peakBytes: 1024 * Number(stdout.slice(stdout.lastIndexOf("\npeak") + 5)) };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

/** The median over the members after the first, which also pays for start-up and the plan. */
export const typical = ({ rows }: TimedRun, figureOf: (row: SolvedRow) => number): number =>
  median(rows.slice(rows.length > 1 ? 1 : 0).map(figureOf));
