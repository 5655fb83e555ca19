import type { KnotVector } from "../../geometry/splines/knots.ts";
import {
  endOf,
  type Face,
  type Model,
  normalAxisOf,
  patchOf,
  type ScalarSpline,
  tangentAxesOf,
} from "../../geometry/splines/model.ts";
import { findTopology } from "../../geometry/topology/find.ts";
import type { Interface, Topology } from "../../geometry/topology/types.ts";
import { escapeXml } from "../parsing/xml.ts";
import { controlPointCount, type Net } from "./patch-data.ts";

const FORMAT_VERSION = 1;

/** The shortest digits that read back as the same number, without an exponent. */
function decimal(value: number): string {
  const text = String(value);
  if (!text.includes("e")) return text;
  const [mantissa, exponent] = text.split("e");
  const sign = value < 0 ? "-" : "";
  const digits = mantissa.replace(/[-.]/g, "");
  const power = Number(exponent);
  return power < 0 ? `${sign}0.${"0".repeat(-power - 1)}${digits}` : sign + digits.padEnd(power + 1, "0");
}

/** A file is made in pieces of about this many characters, since a large one is longer than any string may be. */
const PIECE_LENGTH = 2 ** 20;
const ROWS_AT_ONCE = 4096;

function rows(values: Float64Array, width: number): string {
  let text = "";
  for (let index = 0; index < values.length; index++) text += (index % width ? " " : "\n") + decimal(values[index]);
  return text;
}

function* numbersElement(opening: string, values: Float64Array, width: number, closing: string): Iterable<string> {
  yield opening;
  for (let start = 0; start < values.length; start += ROWS_AT_ONCE * width)
    yield rows(values.subarray(start, start + ROWS_AT_ONCE * width), width);
  yield `${closing}\n`;
}

const basisLines = (axes: KnotVector[]): string[] => [
  `<Basis type="TensorBSplineBasis${axes.length}">`,
  ...axes.map(
    ({ degree, knots }, index) =>
      ` <Basis type="BSplineBasis" index="${index}"><KnotVector degree="${degree}">${Array.from(knots, decimal).join(" ")}</KnotVector></Basis>`,
  ),
  "</Basis>",
];

const indented = (depth: number, lines: string[]): string =>
  lines.map((line) => `${" ".repeat(depth)}${line}\n`).join("");

function* geometryElement({ axes, points, weights }: Net, id: number, coordinates: number): Iterable<string> {
  yield ` <Geometry type="${weights ? "TensorNurbs" : "TensorBSpline"}${axes.length}" id="${id}">\n`;
  if (weights) {
    yield `  <Basis type="TensorNurbsBasis${axes.length}">\n${indented(3, basisLines(axes))}`;
    yield* numbersElement("   <weights>", weights, 1, "</weights>\n  </Basis>");
  } else yield indented(2, basisLines(axes));
  yield* numbersElement(`  <coefs geoDim="${coordinates}">`, points, coordinates, "</coefs>\n </Geometry>");
}

/** For each direction of the first patch: its partner in the second, then whether the two run the same way. */
function orientation({ faces: [first, second], swapped, reversed }: Interface, parameters: number): string {
  const partner = [0, 0, 0];
  const alike = [0, 0, 0];
  partner[normalAxisOf(first)] = normalAxisOf(second);
  alike[normalAxisOf(first)] = Number(endOf(first) !== endOf(second));
  tangentAxesOf(first).forEach((axis, index) => {
    partner[axis] = tangentAxesOf(second)[swapped ? 1 - index : index];
    alike[axis] = Number(!reversed[index]);
  });
  return [...partner.slice(0, parameters), ...alike.slice(0, parameters)].join(" ");
}

function topologyLines({ labels = [], planar }: Model, topology: Topology, firstId: number): string[] {
  const side = (face: Face): string => `${firstId + patchOf(face)} ${(face % 6) + 1}`;
  const list = (name: string, attributes: string, items: string[]): string[] =>
    items.length > 0 ? [`<${name}${attributes}>\n${items.join("\n")}</${name}>`] : [];
  const labelled = new Set(labels.flatMap((label) => label.faces));
  // G+Smo wants every side in some list, so collapsed faces count as boundary here.
  const outside = [...topology.boundary, ...topology.collapsed.map(({ face }) => face)];
  return [
    ...list(
      "interfaces",
      "",
      topology.interfaces.map((joint) => `${joint.faces.map(side).join(" ")} ${orientation(joint, planar ? 2 : 3)}`),
    ),
    ...labels.flatMap(({ name, faces }) => list("boundary", ` name="${escapeXml(name)}"`, faces.map(side))),
    ...list("boundary", "", outside.filter((face) => !labelled.has(face)).map(side)),
  ];
}

/** The patches of one `<MultiPatch>`, with `width` numbers a point. */
interface Group {
  label: string;
  nets: Net[];
  width: number;
}

/** The side w0 of a net, without z. */
function inPlane({ axes, points, weights }: Net, width: number): Net {
  const count = controlPointCount(axes.slice(0, 2));
  return {
    axes: axes.slice(0, 2),
    points: points.subarray(0, width * count).filter((_, at) => at % width !== 2),
    weights: weights?.subarray(0, count),
  };
}

function* elementsOf(model: Model, topology: Topology, groups: Group[]): Iterable<string> {
  const { planar, patches } = model;
  const count = patches.length;
  const parameters = planar ? 2 : 3;
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<xml generator="isofleet" formatVersion="${FORMAT_VERSION}">\n`;
  for (const [group, { label, nets, width }] of groups.entries()) {
    const firstId = group * (count + 1);
    for (const [index, net] of nets.entries())
      yield* geometryElement(planar ? inPlane(net, width) : net, firstId + index, Math.min(width, parameters));
    yield ` <MultiPatch parDim="${parameters}" id="${firstId + count}" label="${escapeXml(label)}">\n`;
    yield `  <patches type="id_range">${firstId} ${firstId + count - 1}</patches>\n`;
    yield `${indented(2, topologyLines(model, topology, firstId))} </MultiPatch>\n`;
  }
  yield "</xml>\n";
}

function* writeDocument(model: Model, topology: Topology, groups: Group[]): Iterable<string> {
  let piece = "";
  for (const text of elementsOf(model, topology, groups)) {
    piece += text;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  if (piece) yield piece;
}

const geometryOf = ({ patches }: Model): Group => ({ label: "geometry", nets: patches, width: 3 });

const fieldOf = (label: string, splines: ScalarSpline[]): Group => ({
  label,
  nets: splines.map(({ axes, coefficients }) => ({ axes, points: coefficients })),
  width: 1,
});

/** A model as G+Smo XML. Pass its topology where that is known, to save finding it again. */
export function writeGismo(model: Model, topology: Topology = findTopology(model).topology): string {
  return [...writeDocument(model, topology, [geometryOf(model)])].join("");
}

/** As `writeGismo`, followed by each named field as a scalar `<MultiPatch>` over the same parameters. */
export function solutionPieces(
  model: Model,
  fields: Record<string, ScalarSpline[]>,
  topology: Topology = findTopology(model).topology,
): Iterable<string> {
  const scalars = Object.entries(fields).map(([name, splines]) => fieldOf(name, splines));
  return writeDocument(model, topology, [geometryOf(model), ...scalars]);
}

export const writeSolution = (model: Model, fields: Record<string, ScalarSpline[]>): string =>
  [...solutionPieces(model, fields)].join("");

/** One field with no geometry, for readers such as splinepy that take all the patches of a file as one spline. */
export function writeFieldAlone(
  model: Model,
  name: string,
  field: ScalarSpline[],
  topology: Topology = findTopology(model).topology,
): Iterable<string> {
  return writeDocument(model, topology, [fieldOf(name, field)]);
}
