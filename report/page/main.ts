import { DATA_ELEMENT, type ReportData } from "../data.ts";
import { box, element } from "./dom.ts";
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

const history = data.history && historyCard(data.history);
const messages = messagesCards(data.members);
const solved = data.members.some(({ error }) => error === undefined);
// The start and the result of an optimization are too few for a plot.
const [beside, ...below] = history ? [history, data.members.length > 2 && plot.card] : [plot.card];
const parts = solved
  ? [box("stage", viewer.card, beside), table.card, ...below, ...messages]
  : [...messages, table.card, history];

document.title = `${data.title} · isofleet`;
document.body.prepend(element("main", {}, overview(data), ...parts));
