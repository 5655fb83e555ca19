import { distance } from "fastest-levenshtein";

/** The remedy for an unknown name: the nearest known one where it looks like a slip, else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  const typed = name.slice(0, 80).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    const shortened = Math.min(typed.length, lower.length) >= 3 && (lower.startsWith(typed) || typed.startsWith(lower));
    const swapped = [...typed].sort().join("") === [...lower].sort().join("");
    const cost = Math.min(distance(typed, lower), shortened || swapped ? 1.5 : Number.POSITIVE_INFINITY);
    if (cost < least && cost < typed.length) [nearest, least] = [candidate, cost];
  }
  return nearest === undefined ? `Use one of: ${known.join(", ")}.` : `Did you mean "${nearest}"?`;
}
