import type { Row } from "../core/study/cases/row.ts";
import type { Members } from "../core/study/family/member-source.ts";
import type { Study } from "../core/study/schema/schema.ts";

export const REPORT_HTML = "report.html";
export const PREVIEW_HTML = "preview.html";

/** What makes one member better than another. */
export interface Ranking {
  /** A number of a row, with dots between nested keys: `probes.tip`. */
  key: string;
  goal: "minimize" | "maximize";
}

/** The course of an optimization. */
export interface History {
  /** The objective's name. */
  objective: string;
  /** The accepted steps, from the start to the result. Every number in a step, nested or not, can be plotted. */
  steps: readonly { objective: number }[];
  /** Why it stopped. */
  outcome?: string;
}

export interface ReportInput {
  title: string;
  /** With a `history`, the first row is the start and the last is the result. */
  rows: readonly Row[];
  /** The number of cases in the study, where not all of them have a row. */
  total?: number;
  /** Reads one of a row's `files`. A failure costs only that member's 3D view. */
  readFile(name: string): Promise<Uint8Array>;
  /** For the report to say what was solved. */
  study?: Study;
  /** Gives one model, to show the conditions on. A failure costs only that picture. */
  members?: Pick<Members, "get">;
  history?: History;
  /** By default the study's `rank`, and then the lowest of the physics' first figure is best. */
  rankBy?: Ranking;
}
