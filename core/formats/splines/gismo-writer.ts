import type { KnotVector } from "../../geometry/splines/knots.ts";
import {
  endOf,
  type Face,
  type Model,
  normalAxisOf,
  type Patch,
  patchOf,
  type ScalarSpline,
  tangentAxesOf,
} from "../../geometry/splines/model.ts";
import { findTopology } from "../../geometry/topology/find.ts";
import type { Interface, Topology } from "../../geometry/topology/types.ts";
import { escapeXml } from "../parsing/xml.ts";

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

function rows(values: Float64Array, width: number): string {
  let text = "";
  for (let index = 0; index < values.length; index++) text += (index % width ? " " : "\n") + decimal(values[index]);
  return text;
}

const basisLines = (axes: KnotVector[]): string[] => [
  '<Basis type="TensorBSplineBasis3">',
  ...axes.map(
    ({ degree, knots }, index) =>
      ` <Basis type="BSplineBasis" index="${index}"><KnotVector degree="${degree}">${Array.from(knots, decimal).join(" ")}</KnotVector></Basis>`,
  ),
  "</Basis>",
];

const indent = (lines: string[]): string[] => lines.map((line) => ` ${line}`);

function geometryLines({ axes, points, weights }: Patch, id: number, coordinates: number): string[] {
  const basis = weights
    ? [
        '<Basis type="TensorNurbsBasis3">',
        ...indent([...basisLines(axes), `<weights>${rows(weights, 1)}</weights>`]),
        "</Basis>",
      ]
    : basisLines(axes);
  return [
    `<Geometry type="${weights ? "TensorNurbs3" : "TensorBSpline3"}" id="${id}">`,
    ...indent([...basis, `<coefs geoDim="${coordinates}">${rows(points, coordinates)}</coefs>`]),
    "</Geometry>",
  ];
}

/** For each direction of the first patch: its partner in the second, then whether the two run the same way. */
function orientation({ faces: [first, second], swapped, reversed }: Interface): string {
  const partner = [0, 0, 0];
  const alike = [0, 0, 0];
  partner[normalAxisOf(first)] = normalAxisOf(second);
  alike[normalAxisOf(first)] = Number(endOf(first) !== endOf(second));
  tangentAxesOf(first).forEach((axis, index) => {
    partner[axis] = tangentAxesOf(second)[swapped ? 1 - index : index];
    alike[axis] = Number(!reversed[index]);
  });
  return [...partner, ...alike].join(" ");
}

function topologyLines({ labels = [] }: Model, topology: Topology, firstId: number): string[] {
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
      topology.interfaces.map((joint) => `${joint.faces.map(side).join(" ")} ${orientation(joint)}`),
    ),
    ...labels.flatMap(({ name, faces }) => list("boundary", ` name="${escapeXml(name)}"`, faces.map(side))),
    ...list("boundary", "", outside.filter((face) => !labelled.has(face)).map(side)),
  ];
}

function writeDocument(model: Model, topology: Topology, fields: Record<string, ScalarSpline[]> = {}): string {
  const count = model.patches.length;
  const multiPatch = (label: string, patches: Patch[], coordinates: number, firstId: number): string[] => [
    ...patches.flatMap((patch, index) => geometryLines(patch, firstId + index, coordinates)),
    `<MultiPatch parDim="3" id="${firstId + count}" label="${label}">`,
    ` <patches type="id_range">${firstId} ${firstId + count - 1}</patches>`,
    ...indent(topologyLines(model, topology, firstId)),
    "</MultiPatch>",
  ];
  const scalars = Object.entries(fields).flatMap(([name, splines], index) => {
    const patches = splines.map(({ axes, coefficients }) => ({ axes, points: coefficients }));
    return multiPatch(escapeXml(name), patches, 1, (index + 1) * (count + 1));
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<xml generator="isofleet" formatVersion="${FORMAT_VERSION}">`,
    ...indent(multiPatch("geometry", model.patches, 3, 0)),
    ...indent(scalars),
    "</xml>\n",
  ].join("\n");
}

/** A model as G+Smo XML. Pass its topology where that is known, to save finding it again. */
export function writeGismo(model: Model, topology: Topology = findTopology(model).topology): string {
  return writeDocument(model, topology);
}

/** As `writeGismo`, followed by each named field as a scalar `<MultiPatch>` over the same parameters. */
export function writeSolution(
  model: Model,
  fields: Record<string, ScalarSpline[]>,
  topology: Topology = findTopology(model).topology,
): string {
  return writeDocument(model, topology, fields);
}
