import type { ReportData } from "../data.ts";
import { coursesCard } from "./courses.ts";
import { box, type Child } from "./dom.ts";
import { historyCard } from "./history.ts";
import { messagesCards } from "./messages.ts";
import { overview } from "./overview.ts";
import { plotCard } from "./plot.ts";
import { setupCard } from "./setup.ts";
import { standingsCard } from "./standings.ts";
import { tableCard } from "./table.ts";
import { viewerCard } from "./viewer.ts";

/** The cards of a report. The filter decides what is ranked, and the ranking what the others show. */
export function reportPage(data: ReportData): Child[] {
  const [tiles, viewer] = [overview(data), viewerCard(data)];
  const plot = plotCard(data, reveal);
  const courses = data.courses.length > 0 ? coursesCard(data, reveal) : undefined;
  const standings = standingsCard(data, {
    onPick: reveal,
    onRank(standing): void {
      tiles.rank(standing);
      plot.rank(standing);
      viewer.rank(standing.ranked);
      courses?.show(standing.ranked);
    },
  });
  const table = tableCard(data, { onPick: pick, onFilter: filter });

  function pick(member: number): void {
    viewer.show(member);
    for (const each of [plot, table, standings, courses]) each?.mark(member);
  }

  function reveal(member: number): void {
    pick(member);
    table.reveal(member);
  }

  function filter(passing: number[]): void {
    plot.filter(passing);
    standings.filter(passing);
  }

  filter([...data.members.keys()]);
  const history = data.history && historyCard(data.history);
  const setup = data.setup && setupCard(data.setup, "What was solved");
  const messages = messagesCards(data.members);
  if (data.members.every(({ error }) => error !== undefined))
    return [tiles.header, ...messages, setup, table.card, history];
  // One row, or the start and the result of an optimization, are too few to rank or plot.
  const several = data.members.length > (history ? 2 : 1);
  const [beside, ...below] = [history, several && standings.card, several && plot.card, courses?.card].filter(Boolean);
  return [
    tiles.header,
    box("stage", viewer.card, beside),
    setup,
    below.length > 0 && box("charts", ...below),
    table.card,
    ...messages,
  ];
}
