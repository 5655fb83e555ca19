import { formatNumber, formatVector } from "../core/geometry/primitives/vector.ts";
import type { Inspection, NamedFace, PatchFacts, TopologyFacts } from "../core/geometry/topology/inspection.ts";

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;
const faceText = ({ patch, side }: NamedFace): string => `patch ${patch} ${side}`;

/** Aligned columns under their titles, or nothing if there are no rows. */
export function table(titles: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const widths = titles.map((title, column) =>
    rows.reduce((width, row) => Math.max(width, row[column].length), title.length),
  );
  const line = (row: string[]): string =>
    `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd();
  return ["", ...[titles, ...rows].map(line)];
}

function jacobianText({ fold, jacobian, volume }: PatchFacts): string {
  if (fold) return `folded near ${formatVector(fold.place)}`;
  if (!Number.isFinite(volume)) return "unknown";
  return jacobian.certified ? "never zero" : `reaches zero near ${formatVector(jacobian.place)}`;
}

const patchTable = (patches: PatchFacts[], directions: number): string[] =>
  table(
    ["patch", "type", "degrees", "elements", "hand", "least scaled Jacobian", "Jacobian"],
    patches.map((patch, index) => [
      String(index),
      patch.rational ? "NURBS" : "B-spline",
      patch.degrees.slice(0, directions).join(" "),
      patch.elements.slice(0, directions).join(" "),
      patch.leftHanded ? "left" : "right",
      patch.jacobian.minScaledJacobian.toFixed(3),
      jacobianText(patch),
    ]),
  );

const faceTables = ({ interfaces, collapsed, boundary }: TopologyFacts): string[] => [
  ...table(
    ["interface", "with"],
    interfaces.map(({ faces }) => faces.map(faceText)),
  ),
  ...table(
    ["collapsed face", "to a"],
    collapsed.map((face) => [faceText(face), face.to]),
  ),
  ...table(
    ["boundary face", "centre", "labels"],
    boundary.map((face) => [
      faceText(face),
      formatVector(face.centre),
      face.labels.map((label) => JSON.stringify(label)).join(", "),
    ]),
  ),
];

export function inspectionText(file: string, { patches, topology, volume, planar }: Inspection): string {
  const facts = [counted(patches.length, "patch", "patches")];
  if (topology) {
    facts.push(counted(topology.interfaces.length, "interface"), counted(topology.boundary.length, "boundary face"));
    if (topology.parts.length > 1) facts.push(`${topology.parts.length} separate parts`);
  }
  if (volume !== undefined) facts.push(`${planar ? "planar, area" : "volume"} ${formatNumber(volume, 7)}`);
  return [
    `${file}: ${facts.join(", ")}`,
    ...patchTable(patches, planar ? 2 : 3),
    ...(topology ? faceTables(topology) : []),
  ].join("\n");
}

export const familiesText = (families: string[][]): string =>
  [
    `${counted(families.length, "family", "families")}. The models of a family share one reuse plan.`,
    ...families.flatMap((files, index) => [
      `  family ${index + 1}: ${counted(files.length, "model")}`,
      ...files.map((file) => `    ${file}`),
    ]),
  ].join("\n");
