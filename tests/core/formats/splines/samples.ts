import fc from "fast-check";
import { expect } from "vitest";
import { seededRandom } from "../../../../core/base/random.ts";
import { mapTriple } from "../../../../core/base/triple.ts";
import { writeGismo } from "../../../../core/formats/splines/gismo-writer.ts";
import { controlPointCount } from "../../../../core/formats/splines/patch-data.ts";
import { readModel } from "../../../../core/formats/splines/read-model.ts";
import { basisCount, type KnotVector } from "../../../../core/geometry/splines/knots.ts";
import type { Model, Patch } from "../../../../core/geometry/splines/model.ts";

export const read = (text: string) => readModel(new TextEncoder().encode(text));

/** Uneven knots and scattered points: a test for parsers, not a shape. */
export function scatteredPatch(seed: number, rational: boolean): Patch {
  const random = seededRandom(seed);
  const axes = mapTriple([0, 1, 2], () => {
    const degree = Math.floor(random(1, 4));
    const inner = Array.from({ length: Math.floor(random(0, 3)) }, () => random(0.1, 0.9)).sort();
    return { degree, knots: Float64Array.from([...Array(degree + 1).fill(0), ...inner, ...Array(degree + 1).fill(1)]) };
  });
  const count = controlPointCount(axes);
  const points = Float64Array.from({ length: 3 * count }, () => random(-5, 5));
  // Powers of two, so that homogeneous coordinates divide back exactly.
  const weights = Float64Array.from({ length: count }, (_, index) => 2 ** ((index % 3) - 1));
  return rational ? { axes, points, weights } : { axes, points };
}

export const anyPatches = fc
  .array(fc.tuple(fc.nat(), fc.boolean()), { minLength: 1, maxLength: 3 })
  .map((choices) => choices.map(([seed, rational]) => scatteredPatch(seed, rational)));

const lines = (...rows: unknown[]) => `${rows.flat(9).join("\n")}\n`;
const knotRow = ({ knots }: KnotVector) => knots.join(" ");

function net({ points, weights }: Patch, homogeneous = true) {
  return Array.from({ length: points.length / 3 }, (_, index) => {
    const weight = weights?.[index] ?? 1;
    return [...points.slice(3 * index, 3 * index + 3).map((x) => (homogeneous ? weight * x : x)), weight];
  });
}

export const g2Text = ({ patches }: Model) =>
  lines(
    patches.map((patch) => [
      "700 1 0 0",
      `3 ${patch.weights ? 1 : 0}`,
      patch.axes.map((axis) => [`${basisCount(axis)} ${axis.degree + 1}`, knotRow(axis)]),
      net(patch).map((point) => point.slice(0, patch.weights ? 4 : 3).join(" ")),
    ]),
  );

export function geopdesText({ patches, declaredInterfaces = [], labels = [] }: Model, version = "2.1") {
  const side = (face: number) => `${Math.floor(face / 6) + 1} ${(face % 6) + 1}`;
  const counts = `${patches.length} ${declaredInterfaces.length} 1`;
  const header = { "0.6": "3 1", "0.7": `3 ${counts}`, "2.1": `3 3 ${counts}` }[version];
  const body = (patch: Patch) => [
    patch.axes.map((axis) => axis.degree).join(" "),
    patch.axes.map(basisCount).join(" "),
    patch.axes.map(knotRow),
    [0, 1, 2, 3].map((c) =>
      net(patch)
        .map((point) => point[c])
        .join(" "),
    ),
  ];
  if (version === "0.6") return lines(header, body(patches[0]));
  return lines(
    `# nurbs mesh v.${version}`,
    header,
    patches.map((patch, index) => [`PATCH ${index + 1}`, body(patch)]),
    declaredInterfaces.map((faces, index) => [`INTERFACE ${index + 1}`, faces.map(side), "1 1 1"]),
    ["SUBDOMAIN 1", patches.map((_, index) => index + 1).join(" ")],
    labels.map(({ name, faces }) => [name, faces.length, faces.map(side)]),
  );
}

export const mfemAxis = (axis: KnotVector) => `${axis.degree} ${basisCount(axis)} ${knotRow(axis)}`;

export const mfemHead = (hexahedra: number[][], boundary: string[] = [], edges: string[] = []) =>
  lines(
    ["MFEM NURBS mesh v1.0", "dimension", 3],
    ["elements", hexahedra.length, hexahedra.map((vertices) => `1 5 ${vertices.join(" ")}`)],
    ["boundary", boundary.length, boundary],
    ["edges", edges.length, edges],
    ["vertices", Math.max(...hexahedra.flat()) + 1],
  );

/** The form with a net for each patch. No two patches share a vertex. */
export const mfemText = ({ patches }: Model, homogeneous = true) =>
  mfemHead(patches.map((_, patch) => Array.from({ length: 8 }, (_, corner) => 8 * patch + corner))) +
  lines(
    "patches",
    patches.map((patch) => [
      ["knotvectors", 3, patch.axes.map(mfemAxis), "dimension", 3],
      homogeneous ? "controlpoints" : "controlpoints_cartesian",
      net(patch, homogeneous).map((point) => point.join(" ")),
    ]),
  );

export const gismoText = (model: Model) => writeGismo(model, { interfaces: [], collapsed: [], boundary: [] });

export const FORMATS: [string, (model: Model) => string][] = [
  ["G+Smo", gismoText],
  ["GeoPDEs", geopdesText],
  ["MFEM", mfemText],
  ["g2", g2Text],
];

export function expectRefusal(input: string | Uint8Array, cause: RegExp) {
  expect(() => (typeof input === "string" ? read(input) : readModel(input))).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringMatching(cause) }),
  );
}
