import type { Column, ReportData } from "../data.ts";
import type { Ranking } from "../input.ts";
import { errorOf } from "../quantities.ts";
import { rankMembers } from "../ranking.ts";
import { box, card, element, goalMenu, labelled, menu, span } from "./dom.ts";
import { columnFormat, counted, figure, titleOf } from "./format.ts";

const MOST_LINES = 12;

/** The members that pass the filter, by the reader's choice of what is best. */
export interface Standing {
  column?: Column;
  goal: Ranking["goal"];
  ranked: number[];
}

export interface Standings {
  card: HTMLElement;
  filter(passing: number[]): void;
  mark(member: number): void;
}

interface Entry {
  member: number;
  name: string;
  value: number;
  error?: number;
}

const tiesWith = (a: Entry, b: Entry): boolean => Math.abs(a.value - b.value) <= (a.error ?? 0) + (b.error ?? 0);

function verdictOf([best, ...others]: Entry[], unit: string): string {
  if (!best) return "No solved row passes the filter.";
  if (others.length === 0) return `${best.name} is the only row to rank.`;
  const tied = others.filter((other) => tiesWith(best, other));
  const lead = `${figure(Math.abs(others[0].value - best.value), 3)}${unit}`;
  const estimated = [best, ...others].every(({ error }) => error !== undefined);
  if (tied.length > 0) {
    const names =
      tied.length > 3
        ? counted(tied.length, "other")
        : new Intl.ListFormat("en-GB").format(tied.map(({ name }) => name));
    if (tied.every(({ value }) => value === best.value)) return `${best.name} has the same value as ${names}.`;
    return `Too close to call: ${best.name} differs from ${names} by less than their estimated errors. A smaller accuracy in the study may tell them apart.`;
  }
  const trust = estimated
    ? "That is more than their estimated errors."
    : "There is no estimate of the error in this quantity.";
  return `${best.name} is best, by ${lead} over ${others[0].name}. ${trust}`;
}

/** The best first, each with the interval of its estimated error. */
export function standingsCard(
  { members, columns, rankBy, rankFault }: ReportData,
  listeners: { onPick(member: number): void; onRank(standing: Standing): void },
): Standings {
  const byKey = new Map(columns.map((column) => [column.key, column]));
  const quantity = menu(
    "Rank by",
    columns.map(titleOf),
    columns.findIndex(({ key }) => key === rankBy.key),
    draw,
  );
  const direction = goalMenu("Best is", rankBy.goal, draw);
  const [verdict, list] = [box("verdict"), box("standings")];
  let passing = [...members.keys()];
  let lines = new Map<number, HTMLElement>();

  function linesOf(entries: Entry[]): (readonly [number, HTMLElement])[] {
    const places = [...entries.keys()].filter((place) => place < MOST_LINES - 1 || place === entries.length - 1);
    const ends = places
      .map((place) => entries[place])
      .flatMap(({ value, error = 0 }) => [value - error, value + error]);
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    const percent = (value: number): string => `${high > low ? (100 * (value - low)) / (high - low) : 50}%`;
    const format = columnFormat(places.map((place) => entries[place].value));
    return places.map((place) => {
      const { member, name, value, error } = entries[place];
      const track = span("track", span("interval"), span("dot"));
      const marks = { at: value, from: value - (error ?? 0), to: value + (error ?? 0) };
      for (const [key, mark] of Object.entries(marks)) track.style.setProperty(`--${key}`, percent(mark));
      const className = tiesWith(entries[0], entries[place]) ? "standing leading" : "standing";
      const line = element(
        "button",
        { className, title: name, onclick: () => listeners.onPick(member) },
        ...[span("place", String(place + 1)), span("who", name), track, span("value", format(value))],
        span("error", error === undefined ? "" : `± ${figure(Number(error.toPrecision(2)), 2)}`),
      );
      return [member, line] as const;
    });
  }

  function draw(): void {
    const [column, goal] = [columns.at(Math.max(0, quantity.selectedIndex)), direction.goal()];
    const solved = passing.filter((member) => members[member].error === undefined);
    const ranked = column ? rankMembers(solved, column, goal) : [];
    const entries = ranked.map((member) => ({
      ...{ member, name: members[member].name, value: Number(column?.values[member]) },
      error: errorOf(column?.key ?? "", (key) => byKey.get(key)?.values[member] ?? undefined),
    }));
    verdict.textContent = verdictOf(entries, column?.unit ? ` ${column.unit}` : "");
    lines = new Map(linesOf(entries));
    list.replaceChildren(...lines.values());
    listeners.onRank({ column, goal, ranked });
  }

  const fault = rankFault && box("note", span("warned", rankFault));
  return {
    card: card("ranking", "Ranking", [labelled("Best is the", direction.select, quantity)], verdict, list, fault),
    filter(members): void {
      passing = members;
      draw();
    },
    mark(marked): void {
      for (const [member, line] of lines) line.classList.toggle("marked", member === marked);
    },
  };
}
