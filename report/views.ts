import { readSolution, type Solution } from "../core/formats/splines/solution.ts";
import type { Row, SolvedRow } from "../core/study/cases/row.ts";
import type { PackedSolution, ReportData, View } from "./data.ts";
import { readGrid } from "./drawing/grid.ts";
import { meshLinesOf } from "./drawing/mesh-lines.ts";
import { packComponents } from "./drawing/pack.ts";
import { drawnThickness, flattened } from "./drawing/planar.ts";
import { packSolution } from "./drawing/solution.ts";
import type { ReportInput } from "./input.ts";
import { bytesOf } from "./script-json.ts";
import { type Choice, chooseMembers } from "./selection.ts";

const UNKNOWNS_TO_READ = 500_000;
const FEWEST_VIEWS = 3;
/** A small model's view gets this many bytes an unknown, and at least the second figure. */
const BYTES_AN_UNKNOWN = 60;
const FEWEST_BYTES = 700_000;
/** The part of a view's bytes that the lines of its mesh may take. */
const LINES_SHARE = 0.2;

/** The shortest such name: longer ones are the states of a series in time. */
const fileOf = (row: Row, suffix: string): string | undefined =>
  (row.status === "ok" ? row.files : []).filter((name) => name.endsWith(suffix)).sort((a, b) => a.length - b.length)[0];

/** Reading takes time in proportion to the unknowns, so a study of large models gets fewer views. */
function affordable(choices: Choice[], rows: readonly Row[]): Choice[] {
  let unknowns = 0;
  return choices.filter(({ member }, index) => {
    unknowns += (rows[member] as SolvedRow).dofs;
    return index < FEWEST_VIEWS || unknowns <= UNKNOWNS_TO_READ;
  });
}

function choose({ rows, history }: ReportInput, ranked: number[]): Choice[] {
  const hasField = (member: number): boolean => fileOf(rows[member], ".vtu") !== undefined;
  if (!history) {
    const familyOf = (member: number): string => (rows[member] as SolvedRow).family;
    return affordable(chooseMembers(ranked.filter(hasField), familyOf), rows);
  }
  const ends = [
    { member: 0, role: "start" },
    { member: rows.length - 1, role: "result" },
  ];
  return ends.slice(Math.max(0, 2 - rows.length)).filter(({ member }) => hasField(member));
}

/** The view stands without them, but then has no lines of its mesh. */
async function splinesOf({ readFile }: ReportInput, row: SolvedRow): Promise<Solution | undefined> {
  const file = row.dofs <= UNKNOWNS_TO_READ && fileOf(row, ".solution.xml");
  return file
    ? readFile(file)
        .then(readSolution)
        .catch(() => undefined)
    : undefined;
}

async function solutionOf(input: ReportInput, row: SolvedRow, file: string, bytes: number): Promise<PackedSolution> {
  const splines = await splinesOf(input, row);
  const grid = readGrid(await input.readFile(file));
  const lines = splines && meshLinesOf(splines);
  const thickness = splines?.model.planar ? drawnThickness(grid.points as Float64Array) : undefined;
  const drawn = (points: Float64Array): Float64Array => (thickness ? flattened(points, thickness) : points);
  const meshLines = lines && packComponents(drawn(lines), 3);
  return {
    ...packSolution(
      { ...grid, points: drawn(grid.points as Float64Array) },
      (1 - LINES_SHARE) * bytes,
      input.study?.units,
    ),
    ...(meshLines && bytesOf(meshLines) <= LINES_SHARE * bytes && { meshLines }),
    ...(thickness && { planar: true }),
  };
}

/** Reads some of the `ranked` members one at a time, and thins them to no more than `bytes` in all. */
export async function makeViews(
  input: ReportInput,
  ranked: number[],
  bytes: number,
): Promise<Pick<ReportData, "views" | "viewFaults">> {
  const choices = choose(input, ranked);
  const views: View[] = [];
  const viewFaults: string[] = [];
  let left = bytes;
  for (const choice of choices) {
    const row = input.rows[choice.member] as SolvedRow;
    const file = fileOf(row, ".vtu") as string;
    const share = Math.min(bytes / choices.length, Math.max(FEWEST_BYTES, BYTES_AN_UNKNOWN * row.dofs));
    try {
      const solution = await solutionOf(input, row, file, share);
      if (bytesOf(solution) > left) throw new Error("the report has no room left for it");
      left -= bytesOf(solution);
      views.push({ ...choice, solution });
    } catch (error) {
      viewFaults.push(`${file} is not shown: ${error instanceof Error ? error.message : error}`);
    }
  }
  return { views, viewFaults };
}
