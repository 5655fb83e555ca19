import { InputError } from "../errors.ts";
import type { HeatFigures } from "../physics/result.ts";
import type { CaseName } from "./names.ts";

interface RowBase {
  name: string;
  /** The model's file, relative to the study where the study names it so. */
  file: string;
  warnings: string[];
}

export interface SolvedRow extends RowBase, HeatFigures {
  status: "ok";
  seconds: { plan: number; assemble: number; solve: number; total: number };
  /** Its result files, beside the summary. */
  files: string[];
}

export interface FailedRow extends RowBase {
  status: "failed";
  error: string;
}

export type Row = SolvedRow | FailedRow;

export function failedRow({ name, file }: CaseName, error: unknown): FailedRow {
  const message = error instanceof Error ? error.message : String(error);
  const cause = error instanceof InputError ? message : `isofleet itself failed on this model: ${message}`;
  return { name, status: "failed", file, error: `${file}: ${cause}`, warnings: [] };
}
