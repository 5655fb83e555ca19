// What the file of a report or a preview holds, as JSON, for the script of its page.
import type { Ranking } from "./input.ts";

export type Range = [number, number];

export const DATA_ELEMENT = "report-data";
/** Stands in the built page where the data goes. */
export const DATA_PLACE = "<!--data-->";
/** Coordinates and fields are kept in this many steps over their range. */
export const NODE_STEPS = 0xffff;

/** Base64 of deflated, zigzagged varints: each integer less the one that stands `stride` places before it. */
export interface PackedIntegers {
  count: number;
  stride: number;
  text: string;
}

export interface PackedValues extends PackedIntegers {
  range: Range;
}

export interface Column {
  key: string;
  label: string;
  /** The first key of a nested number, such as `parameters`. */
  group?: string;
  /** Where the study gives its units. */
  unit?: string;
  values: (number | null)[];
}

export interface MemberText {
  name: string;
  /** Counted from 0. Solved members only. */
  family?: number;
  error?: string;
  warnings?: string[];
}

export interface PackedSurface {
  /** x, y and z. */
  points: PackedValues[];
  triangles: PackedIntegers;
}

export interface PackedField {
  /** As in the .vtu file. */
  name: string;
  unit?: string;
  components: PackedValues[];
}

export interface PackedSolution extends PackedSurface {
  /** Eight nodes each, in VTK's order. */
  hexahedra: PackedIntegers;
  /** Whether the hexahedra stop short of the surface, as those of a solid do. */
  gaps: boolean;
  planar?: boolean;
  fields: PackedField[];
  /** x, y and z of the ends of the elements' edges on the surface. */
  meshLines?: PackedValues[];
}

export interface View {
  member: number;
  /** Why it was chosen: `best`, `typical` and the like. */
  role?: string;
  solution: PackedSolution;
}

/** A part with its conditions. */
export interface MarkedPart {
  name: string;
  /** Why it cannot be shown, or why a selector fails on it. */
  faults: string[];
  warnings: string[];
  /** Along x, y and z. */
  size?: number[];
  surface?: PackedSurface & { pieceOf: PackedIntegers };
  /** The triangles of a piece are alike: the same of the setup's `entries` hold there, and the same `picks` take them. */
  pieces: { entries: number[]; picks: number[] }[];
  picks: { selector: string; area: number }[];
  /** For each entry, the area on which it holds, and last the area that has no condition. */
  areas: number[];
  probes: { name: string; point: number[] }[];
}

/** What is solved. */
export interface SetupData {
  facts: [label: string, text: string][];
  /** The study's `boundary`, and then its `measures.faces`. */
  entries: { on: string; text: string; measured?: boolean }[];
  lengthUnit?: string;
  parts: MarkedPart[];
}

/** The course in time of one member. Each column has a value for each time. */
export interface Course {
  member: number;
  time: number[];
  columns: Column[];
}

export interface ReportData {
  formatVersion: 2;
  title: string;
  total: number;
  /** The name of the field that is shown first. */
  mainField: string;
  members: MemberText[];
  columns: Column[];
  /** The number of columns that did not fit. */
  columnsLeftOut: number;
  rankBy: Ranking;
  /** Why the study's ranking is not the one in use. */
  rankFault?: string;
  /** In the order in which they are offered. */
  views: View[];
  /** Why chosen members have no view. */
  viewFaults: string[];
  history?: { columns: Column[]; outcome?: string };
  courses: Course[];
  setup?: SetupData;
}

export interface PreviewData {
  formatVersion: 2;
  title: string;
  /** The number of models in the study. */
  models: number;
  preview: SetupData;
}
