/** The most members whose fields a report holds. */
export const MOST_VIEWS = 12;

export interface Choice {
  member: number;
  role?: string;
}

/** Places in a ranking, from 0 for the best to 1 for the worst, in the order in which they are taken. */
const PLACES: [number, string?][] = [
  [0, "best"],
  [1, "worst"],
  [0.5, "typical"],
  [0.25, "better quartile"],
  [0.75, "worse quartile"],
];

function choicesOf(ranked: number[]): Choice[] {
  if (ranked.length === 1) return [{ member: ranked[0] }];
  const at = (place: number): number => ranked[Math.floor(place * (ranked.length - 1))];
  const named = PLACES.slice(0, ranked.length > MOST_VIEWS ? undefined : 3);
  const spread = Array.from({ length: MOST_VIEWS }, (_, index) => ({ member: at(index / (MOST_VIEWS - 1)) }));
  const choices = [...named.map(([place, role]) => ({ member: at(place), role })), ...spread];
  return choices.filter(({ member }, index) => choices.findIndex((other) => other.member === member) === index);
}

/**
 * From the members of each family, best first: every family's best, then its worst, then its median, then others that
 * are spread over its ranking. The largest families come first, and the most telling members.
 */
export function chooseMembers(families: number[][]): Choice[] {
  const lists = families.toSorted((a, b) => b.length - a.length).slice(0, MOST_VIEWS);
  return lists
    .flatMap((ranked) => choicesOf(ranked).map((choice, turn) => ({ choice, turn })))
    .sort((a, b) => a.turn - b.turn)
    .slice(0, MOST_VIEWS)
    .map(({ choice }) => choice);
}
