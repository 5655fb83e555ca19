import type { Row } from "../core/study/cases/row.ts";
import type { MemberText } from "./data.ts";
import { bytesOf } from "./script-json.ts";

/** The bytes that all errors and warnings share, and the fewest that one gets. */
const MESSAGE_BYTES = 5_000_000;
const SHORTEST_MESSAGE = 60;

function shortened(text: string, bytes: number): string {
  let length = Math.min(text.length, bytes);
  while (bytesOf(text.slice(0, length)) > bytes) length = Math.floor(0.8 * length);
  return length < text.length ? `${text.slice(0, length)}…` : text;
}

export function describeMembers(rows: readonly Row[]): MemberText[] {
  const messages = rows.reduce((sum, row) => sum + row.warnings.length + Number(row.status === "failed"), 0);
  const longest = Math.max(SHORTEST_MESSAGE, Math.floor(MESSAGE_BYTES / messages));
  const clip = (text: string): string => shortened(text, longest);
  const families = new Map<string, number>();
  return rows.map((row) => {
    const text = { name: row.name, ...(row.warnings.length > 0 && { warnings: row.warnings.map(clip) }) };
    if (row.status === "failed") return { ...text, error: clip(row.error) };
    if (!families.has(row.family)) families.set(row.family, families.size);
    return { ...text, family: families.get(row.family) };
  });
}
