import { readFile } from "node:fs/promises";
import { engineFile } from "../core/numerics/kernels/kernels.ts";
import { physicsOfRow } from "../core/physics/table.ts";
import { columnsOf, isStandard, labelOf } from "./columns.ts";
import { type Column, DATA_PLACE, type ReportData } from "./data.ts";
import type { History, Ranking, ReportInput } from "./input.ts";
import { describeMembers } from "./members.ts";
import { bytesOf, scriptJson } from "./script-json.ts";
import { makeViews } from "./views.ts";

/** With the page's script, under 20 MB. The fields get what the rest leaves, and never less than their own share. */
const DATA_BYTES = 18_000_000;
const FIELD_BYTES = 4_000_000;
const HISTORY_BYTES = 2_000_000;

/** The standard columns and the one named `needed`, and as many others as there is room for. */
function fitColumns(columns: Column[], needed: string, bytes: number): Column[] {
  const kept = new Set(columns.filter((column) => isStandard(column) || column.key === needed));
  let left = bytes - bytesOf([...kept]);
  for (const column of columns) {
    if (kept.has(column)) continue;
    left -= bytesOf(column);
    if (left < 0) break;
    kept.add(column);
  }
  return columns.filter((column) => kept.has(column));
}

function historyData({ objective, steps, outcome }: History): ReportData["history"] {
  const columns = fitColumns(columnsOf(steps), "objective", HISTORY_BYTES)
    .filter(({ key }) => key !== "step")
    .map((column) => (column.key === "objective" ? { ...column, label: labelOf(objective) } : column));
  return { columns, outcome };
}

async function reportData(input: ReportInput): Promise<ReportData> {
  const { title, rows, total = rows.length } = input;
  const { figures, mainField } = physicsOfRow(rows.find((row) => row.status === "ok") ?? {});
  const rankBy: Ranking = input.rankBy ?? { key: figures[0].key, goal: "minimize" };
  const members = describeMembers(rows);
  const history = input.history && historyData(input.history);
  const all = columnsOf(rows);
  const columns = fitColumns(all, rankBy.key, DATA_BYTES - FIELD_BYTES - bytesOf({ members, history }));
  const table = { title, total, members, columns, columnsLeftOut: all.length - columns.length, rankBy, history };
  const views = await makeViews(input, table, Math.max(FIELD_BYTES, DATA_BYTES - bytesOf(table)));
  return { formatVersion: 1, field: { label: mainField.label, symbol: mainField.symbol }, ...table, ...views };
}

/** The report of a run or an optimization: one HTML file that opens offline. */
export async function makeReport(input: ReportInput): Promise<string> {
  const page = await readFile(engineFile("report-page.html"), "utf8");
  const json = scriptJson(await reportData(input));
  return page.replace(DATA_PLACE, () => json);
}
