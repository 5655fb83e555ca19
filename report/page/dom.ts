import type { Ranking } from "../input.ts";

export type Child = Node | string | false | undefined;

/** An element with properties and children. Strings become text nodes, so nothing is ever read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export const box = (className: string, ...children: Child[]): HTMLElement => element("div", { className }, ...children);

export const span = (className: string, ...children: Child[]): HTMLElement =>
  element("span", { className }, ...children);

/** A menu whose `selectedIndex` says which of the `options` is chosen. */
export function menu(name: string, options: string[], chosen: number, onchange: () => void): HTMLSelectElement {
  const select = element("select", { ariaLabel: name, onchange }, ...options.map((text) => new Option(text)));
  select.selectedIndex = chosen;
  return select;
}

export interface GoalMenu {
  select: HTMLSelectElement;
  goal(): Ranking["goal"];
}

export function goalMenu(name: string, goal: Ranking["goal"], onchange: () => void): GoalMenu {
  const select = menu(name, ["lowest", "highest"], Number(goal === "maximize"), onchange);
  return { select, goal: () => (select.selectedIndex === 0 ? "minimize" : "maximize") };
}

export const labelled = (text: string, ...controls: Child[]): HTMLElement => element("label", {}, text, ...controls);

export const card = (id: string, title: string, tools: Child[], ...content: Child[]): HTMLElement =>
  element("section", { id }, element("header", {}, element("h2", {}, title), ...tools), ...content);
