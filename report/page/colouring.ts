import { interpolateViridis, schemeTableau10 } from "d3-scale-chromatic";
import type { Column, MemberText } from "../data.ts";
import { ACCENT } from "./chart.ts";
import { box, span } from "./dom.ts";
import { figure } from "./format.ts";

const SHADES = 12;
/** A column with no more values than this has a key for each. */
const MOST_KEYS = 8;
const MISSING = "#9aa3b2";

/** Gives each point of the plot one of a few colours, which is far quicker to draw than a colour each. */
export interface Colouring {
  /** As `#rrggbb`. */
  colourOf(member: number): string;
  legend: HTMLElement;
}

export function key(colour: string, text: string): HTMLElement {
  const node = span("key", text);
  node.style.setProperty("--colour", colour);
  return node;
}

export function byFamily(members: MemberText[]): Colouring {
  const colours = [ACCENT, ...schemeTableau10.slice(1, 8)];
  const families = members.reduce((most, { family = 0 }) => Math.max(most, family + 1), 1);
  const keys = colours.slice(0, families).map((colour, family) => key(colour, String(family + 1)));
  return {
    colourOf: (member) => colours[members[member].family ?? colours.length] ?? MISSING,
    legend: box("keys", ...(families > 1 ? keys : []), families > colours.length && key(MISSING, "others")),
  };
}

export function byColumn({ values }: Column): Colouring {
  const low = values.reduce<number>((least, value) => Math.min(least, value ?? least), Infinity);
  const high = values.reduce<number>((most, value) => Math.max(most, value ?? most), -Infinity);
  const shade = (value: number): string =>
    interpolateViridis((0.9 * Math.round((SHADES * (value - low)) / (high - low || 1))) / SHADES);
  const present = [...new Set(values.filter((value) => value !== null))].sort((a, b) => a - b);
  const marks = present.length > MOST_KEYS ? [low, present[present.length >> 1], high] : present;
  return {
    colourOf: (member) => (values[member] === null ? MISSING : shade(values[member])),
    legend: box("keys", ...marks.map((value) => key(shade(value), figure(value, 4)))),
  };
}
