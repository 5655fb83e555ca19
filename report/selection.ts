/** The most members whose fields a report holds. */
export const MOST_VIEWS = 12;

export interface Choice {
  member: number;
  role?: string;
}

/** Of `MOST_VIEWS` even places in a ranking, those between best, median and worst, with the most telling first. */
const BETWEEN = [3, 8, 1, 10, 2, 9, 4, 7, 6];

function choicesOf(ranked: number[]): Choice[] {
  const last = ranked.length - 1;
  if (last === 0) return [{ member: ranked[0] }];
  const choices = [
    { member: ranked[0], role: "best" },
    { member: ranked[last], role: "worst" },
    { member: ranked[last >> 1], role: "typical" },
    ...BETWEEN.map((place) => ({ member: ranked[Math.round((place * last) / (MOST_VIEWS - 1))] })),
  ];
  return choices.filter(({ member }, index) => choices.findIndex((other) => other.member === member) === index);
}

/**
 * From members that are ranked best first: the best and the worst of all, then every family's best, its worst, its
 * median, and others that are spread over its ranking. Large families come before small ones.
 */
export function chooseMembers(ranked: number[], familyOf: (member: number) => unknown): Choice[] {
  const families = new Map<unknown, number[]>();
  for (const member of ranked) {
    if (!families.get(familyOf(member))?.push(member)) families.set(familyOf(member), [member]);
  }
  const turnOf = ({ member }: Choice, index: number): number =>
    member === ranked[0] ? -2 : member === ranked.at(-1) ? -1 : index;
  return [...families.values()]
    .sort((a, b) => b.length - a.length)
    .flatMap((family) => choicesOf(family).map((choice, index) => ({ choice, turn: turnOf(choice, index) })))
    .sort((a, b) => a.turn - b.turn)
    .slice(0, MOST_VIEWS)
    .map(({ choice }) => choice);
}
