import { readSolution } from "../core/formats/splines/solution.ts";
import { physicsOfRow } from "../core/physics/table.ts";
import type { Row, SolvedRow } from "../core/study/cases/row.ts";
import { figureOf } from "../core/study/cases/row.ts";
import type { Range, ReportData, View } from "./data.ts";
import type { ReportInput } from "./input.ts";
import { sampleField } from "./sample-field.ts";
import { type Choice, chooseMembers } from "./selection.ts";

/** A field gets this many nodes for each unknown, within the two bounds. */
const NODES_AN_UNKNOWN = 1.5;
const FEWEST_NODES = 12_000;
const MOST_NODES = 80_000;
const UNKNOWNS_TO_READ = 500_000;
const FEWEST_VIEWS = 3;
/** Eight bytes as base64, and a little for the rest. */
const BYTES_A_NODE = 11;

type Table = Pick<ReportData, "members" | "columns" | "rankBy">;

const solutionFile = (row: Row): string | undefined =>
  row.status === "ok" ? row.files.find((name) => name.endsWith(".solution.xml")) : undefined;

/** The members that have a field, best first. */
function rankMembers(rows: readonly Row[], { columns, rankBy }: Table): number[] {
  const values = columns.find(({ key }) => key === rankBy.key)?.values ?? [];
  const sign = rankBy.goal === "minimize" ? 1 : -1;
  const cost = (member: number): number => sign * (values[member] ?? sign * Number.MAX_VALUE);
  return [...rows.keys()].filter((member) => solutionFile(rows[member])).sort((a, b) => cost(a) - cost(b));
}

/** Reading takes time in proportion to the unknowns, so a study of large models gets fewer views. */
function affordable(choices: Choice[], rows: readonly Row[]): Choice[] {
  let unknowns = 0;
  return choices.filter(({ member }, index) => {
    unknowns += (rows[member] as SolvedRow).dofs;
    return index < FEWEST_VIEWS || unknowns <= UNKNOWNS_TO_READ;
  });
}

function choose({ rows, history }: ReportInput, table: Table): Choice[] {
  if (!history) {
    const choices = chooseMembers(rankMembers(rows, table), (member) => table.members[member].family);
    return affordable(choices, rows);
  }
  const ends = [
    { member: 0, role: "start" },
    { member: rows.length - 1, role: "result" },
  ];
  return ends.slice(Math.max(0, 2 - rows.length)).filter(({ member }) => solutionFile(rows[member]));
}

function familyScale(rows: readonly Row[], { members }: Table, member: number): Range {
  const family = rows.filter((_, other) => members[other].family === members[member].family) as SolvedRow[];
  const { min, max } = physicsOfRow(rows[member]).mainField.keys;
  return [
    family.reduce((low, row) => Math.min(low, figureOf(row, min) ?? 0), Infinity),
    family.reduce((high, row) => Math.max(high, figureOf(row, max) ?? 0), -Infinity),
  ];
}

/** Reads the chosen members one at a time, and samples them into no more than `bytes` in all. */
export async function makeViews(
  input: ReportInput,
  table: Table,
  bytes: number,
): Promise<Pick<ReportData, "views" | "viewFaults">> {
  const choices = choose(input, table);
  const share = Math.min(MOST_NODES, bytes / BYTES_A_NODE / choices.length);
  const views: View[] = [];
  const viewFaults: string[] = [];
  let left = bytes;
  for (const choice of choices) {
    const row = input.rows[choice.member] as SolvedRow;
    const file = solutionFile(row) as string;
    try {
      const budget = Math.min(share, Math.max(FEWEST_NODES, NODES_AN_UNKNOWN * row.dofs));
      const field = sampleField(readSolution(await input.readFile(file)), budget);
      const size = field.nodes.length + JSON.stringify(field.patches).length;
      if (size > left) throw new Error("the report has no room left for its patches");
      left -= size;
      views.push({ ...choice, scale: familyScale(input.rows, table, choice.member), field });
    } catch (error) {
      viewFaults.push(`${file} is not shown: ${error instanceof Error ? error.message : error}`);
    }
  }
  return { views, viewFaults };
}
