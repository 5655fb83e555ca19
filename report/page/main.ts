import { DATA_ELEMENT, type ReportData } from "../data.ts";
import { box } from "./dom.ts";
import { historyCard } from "./history.ts";
import { messagesCards } from "./messages.ts";
import { overview } from "./overview.ts";
import { plotCard } from "./plot.ts";
import { tableCard } from "./table.ts";
import { viewerCard } from "./viewer.ts";

const data: ReportData = JSON.parse(document.getElementById(DATA_ELEMENT)?.textContent ?? "");

const viewer = viewerCard(data);
const plot = plotCard(data, (member) => {
  pick(member);
  table.reveal(member);
});
const table = tableCard(data, { onPick: pick, onFilter: plot.show });

function pick(member: number): void {
  viewer.show(member);
  plot.mark(member);
  table.mark(member);
}

const solved = data.members.some(({ error }) => error === undefined);
const history = data.history && historyCard(data.history);
const messages = messagesCards(data.members);
document.title = `${data.title} · isofleet`;
document
  .querySelector("main")
  ?.replaceChildren(
    overview(data),
    ...(solved
      ? [box("stage", viewer.card, history ?? plot.card), table.card, ...messages]
      : [...messages, table.card]),
    ...(history ? [solved ? plot.card : history] : []),
  );
