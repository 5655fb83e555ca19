import type { Row, SolvedRow } from "../core/study/row.ts";
import type { MemberText } from "./data.ts";

/** The characters that all errors and warnings share, and the fewest that one keeps. */
const MESSAGE_CHARACTERS = 3_000_000;
const SHORTEST_MESSAGE = 60;

/** Rows that name no family are taken for one where their counts agree. */
const familyKey = (row: SolvedRow): string =>
  "family" in row ? String(row.family) : `${row.patches} ${row.boundaryFaces} ${row.dofs}`;

export function describeMembers(rows: readonly Row[]): MemberText[] {
  const messages = rows.reduce((sum, row) => sum + row.warnings.length + Number(row.status === "failed"), 0);
  const longest = Math.max(SHORTEST_MESSAGE, Math.floor(MESSAGE_CHARACTERS / messages));
  const clip = (text: string): string => (text.length > longest ? `${text.slice(0, longest)}…` : text);
  const families = new Map<string, number>();
  return rows.map((row) => {
    const text = { name: row.name, ...(row.warnings.length > 0 && { warnings: row.warnings.map(clip) }) };
    if (row.status === "failed") return { ...text, error: clip(row.error) };
    const key = familyKey(row);
    if (!families.has(key)) families.set(key, families.size);
    return { ...text, family: families.get(key) };
  });
}
