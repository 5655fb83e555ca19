import type { Column } from "./data.ts";
import type { Ranking } from "./input.ts";

/** The `members` that have a value, best first. Equal ones keep their order. */
export function rankMembers(members: number[], { values }: Pick<Column, "values">, goal: Ranking["goal"]): number[] {
  const sign = goal === "minimize" ? 1 : -1;
  return members
    .filter((member) => values[member] !== null)
    .sort((a, b) => sign * (Number(values[a]) - Number(values[b])));
}

export interface Criterion {
  column: Pick<Column, "values">;
  goal: Ranking["goal"];
}

/** The members that no other matches in both quantities and beats in one, from the best in `first` on. */
export function bestTradeOffs(members: number[], first: Criterion, second: Criterion): number[] {
  const ranked = rankMembers(rankMembers(members, second.column, second.goal), first.column, first.goal);
  const cost = (member: number): number => (second.goal === "minimize" ? 1 : -1) * Number(second.column.values[member]);
  const front: number[] = [];
  for (const member of ranked) {
    const last = front.at(-1);
    const equal =
      last !== undefined && [first, second].every(({ column }) => column.values[last] === column.values[member]);
    if (last === undefined || equal || cost(member) < cost(last)) front.push(member);
  }
  return front;
}
