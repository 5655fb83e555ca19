import type { MemberText } from "../data.ts";
import { box, card, element, span } from "./dom.ts";
import { counted, whole } from "./format.ts";

const AT_A_TIME = 20;
/** Up to this many messages are listed without grouping. */
const FEW = 8;

interface Message {
  name: string;
  text: string;
}

/** The first items, and a button for more. */
function growingList<Item>(items: Item[], show: (item: Item) => HTMLElement): HTMLElement {
  const more = element("button", { className: "more", onclick: grow });
  const list = box("list", more);
  let length = 0;
  function grow(): void {
    const next = items.slice(length, length + Math.max(AT_A_TIME, length));
    more.before(...next.map(show));
    length += next.length;
    more.textContent = `Show more (${whole(items.length - length)} left)`;
    more.hidden = length === items.length;
  }
  grow();
  return list;
}

/** Messages that differ only in their file and their numbers have one cause. The commonest comes first. */
function groupByCause(messages: Message[]): Message[][] {
  const groups = new Map<string, Message[]>();
  for (const message of messages) {
    const cause = message.text.replace(/^.*?\.\w+: /, "").replace(/-?\d[\d.]*(e[-+]?\d+)?/g, "#");
    if (!groups.get(cause)?.push(message)) groups.set(cause, [message]);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

const line = ({ name, text }: Message): HTMLElement => box("entry", element("b", {}, name), span("", text));

function causeEntry(group: Message[]): HTMLElement {
  if (group.length === 1) return line(group[0]);
  const name = `${group[0].name} and ${whole(group.length - 1)} more`;
  return element("details", {}, element("summary", {}, line({ ...group[0], name })), growingList(group, line));
}

function messagesCard(id: string, title: string, messages: Message[]): HTMLElement[] {
  if (messages.length === 0) return [];
  const causes = groupByCause(messages);
  const count = span("count", `${counted(messages.length, "message")}, ${counted(causes.length, "cause")}`);
  const list = messages.length > FEW ? growingList(causes, causeEntry) : growingList(messages, line);
  return [card(id, title, [count], list)];
}

export function messagesCards(members: MemberText[]): HTMLElement[] {
  const failures = members.flatMap(({ name, error }) => (error === undefined ? [] : { name, text: error }));
  const warnings = members.flatMap(({ name, warnings = [] }) => warnings.map((text) => ({ name, text })));
  return [...messagesCard("failures", "Failures", failures), ...messagesCard("warnings", "Warnings", warnings)];
}
