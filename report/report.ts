import { suggest } from "../core/base/suggest.ts";
import { physicsOf, physicsOfRow } from "../core/physics/table.ts";
import { columnsOf, isResult, isStandard, labelOf } from "./columns.ts";
import { COURSE_BYTES, coursesOf } from "./courses.ts";
import type { Column, ReportData } from "./data.ts";
import { fillPage } from "./fill-page.ts";
import type { History, ReportInput } from "./input.ts";
import { describeMembers } from "./members.ts";
import { rankMembers } from "./ranking.ts";
import { bytesOf } from "./script-json.ts";
import { solvedSetup } from "./setup/solved.ts";
import { makeViews } from "./views.ts";

/** With the page's script, under 20 MB. The fields get what the rest leaves, and never less than their own share. */
const DATA_BYTES = 18_000_000;
const FIELD_BYTES = 4_000_000;
const HISTORY_BYTES = 2_000_000;

/** One at a time, since the text of all is large. */
const bytesOfColumns = (columns: Column[]): number => columns.reduce((sum, column) => sum + bytesOf(column) + 1, 1);

/** The standard columns and the one named `needed`, and as many others as there is room for. */
function fitColumns(columns: Column[], needed: string, bytes: number): Column[] {
  const kept = new Set(columns.filter((column) => isStandard(column) || column.key === needed));
  let left = bytes - bytesOfColumns([...kept]);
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

function rankingOf(input: ReportInput, usual: string, columns: Column[]): Pick<ReportData, "rankBy" | "rankFault"> {
  const { rank } = input.study ?? {};
  const wanted = input.rankBy ?? (rank && { key: rank.by, goal: rank.goal });
  const keys = columns.map(({ key }) => key);
  if (wanted && keys.includes(wanted.key)) return { rankBy: wanted };
  const key = keys.includes(usual) ? usual : (columns.find(isResult)?.key ?? usual);
  // A frequency is the one result that designs raise.
  const rankBy = { key, goal: /frequenc/i.test(key) ? "maximize" : "minimize" } as const;
  if (!wanted || !columns.some(isResult)) return { rankBy };
  return { rankBy, rankFault: `rank.by: no row has "${wanted.key}". ${suggest(wanted.key, keys.slice(0, 40))}` };
}

async function reportData(input: ReportInput): Promise<ReportData> {
  const { title, rows, total = rows.length, study } = input;
  const solved = [...rows.keys()].filter((member) => rows[member].status === "ok");
  const { figures, mainField } = study ? physicsOf(study.physics) : physicsOfRow(rows[solved[0]] ?? {});
  const members = describeMembers(rows);
  const history = input.history && historyData(input.history);
  const setup = await solvedSetup(input);
  const all = columnsOf(rows, study?.units);
  const ranking = rankingOf(input, figures[0].key, all);
  const { key, goal } = ranking.rankBy;
  const room = DATA_BYTES - COURSE_BYTES - bytesOf({ members, history, setup });
  const columns = fitColumns(all, key, room - FIELD_BYTES);
  const ranked = rankMembers(solved, columns.find((column) => column.key === key) ?? { values: [] }, goal);
  const order = [...new Set([...ranked, ...solved])];
  const shown = await makeViews(input, order, Math.max(FIELD_BYTES, room - bytesOfColumns(columns)));
  const courses = coursesOf(rows, [...shown.views.map(({ member }) => member), ...order], study?.units);
  return {
    ...{ formatVersion: 2, title, total, mainField: mainField.name, members, history, setup, courses },
    ...{ columns, columnsLeftOut: all.length - columns.length, ...ranking, ...shown },
  };
}

/** The report of a run or an optimization. */
export const makeReport = async (input: ReportInput): Promise<string> => fillPage(await reportData(input));
