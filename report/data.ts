// What the report's file holds, as JSON, for the script of its page.
import type { Triple } from "../core/base/triple.ts";
import type { Ranking } from "./input.ts";

export type Range = [number, number];

export const DATA_ELEMENT = "report-data";
/** Stands in the built page where the data goes. */
export const DATA_PLACE = "<!--data-->";
/** A node is x, y, z and the value, each in this many steps over its range. */
export const NODE_STEPS = 0xffff;

export interface Column {
  key: string;
  label: string;
  /** The first key of a nested number, such as `parameters`. */
  group?: string;
  values: (number | null)[];
}

export interface MemberText {
  name: string;
  /** Counted from 0. Solved members only. */
  family?: number;
  error?: string;
  warnings?: string[];
}

export interface PatchGrid {
  counts: Triple<number>;
  /** Its sides that are no interface, as indices into `SIDES`. */
  outside: number[];
}

/** A solution on a grid in each patch. */
export interface SampledField {
  patches: PatchGrid[];
  /** Of x, y, z and the value. */
  ranges: Range[];
  /** Base64 of four little-endian 16-bit numbers a node: patch after patch, u fastest. */
  nodes: string;
}

export interface View {
  member: number;
  /** Why it was chosen: `best`, `typical` and the like. */
  role?: string;
  /** The values of its whole family. */
  scale: Range;
  field: SampledField;
}

export interface ReportData {
  formatVersion: 1;
  title: string;
  total: number;
  /** What the views show. */
  field: { label: string; symbol: string };
  members: MemberText[];
  columns: Column[];
  /** The number of columns that did not fit. */
  columnsLeftOut: number;
  rankBy: Ranking;
  /** In the order in which they are offered. */
  views: View[];
  /** Why chosen members have no view. */
  viewFaults: string[];
  history?: { columns: Column[]; outcome?: string };
}
