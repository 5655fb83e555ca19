import { InputError } from "../../base/errors.ts";
import { MAX_CONTROL_POINTS, MAX_PATCHES, overLimit } from "../../base/limits.ts";
import { quote } from "../../base/text.ts";
import type { Triple } from "../../base/triple.ts";
import { basisCount, type KnotVector } from "../../geometry/splines/knots.ts";
import type { Face, Model } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";
import { modelOf } from "./draw-out.ts";
import { numberControlPoints } from "./mfem-numbering.ts";
import { addTo, chooseKnotVectors, facesByVertices, keyOf, type PatchMesh } from "./mfem-topology.ts";
import {
  controlPointCount,
  isDomain,
  type Net,
  notAVolume,
  readDegree,
  readKnots,
  readNet,
  readPointCount,
  weightedPatch,
} from "./patch-data.ts";

const SEGMENT = { geometry: 1, vertices: 2 };
const SQUARE = { geometry: 3, vertices: 4 };
const CUBE = { geometry: 5, vertices: 8 };

function readSection<T>(scanner: Scanner, name: string, most: number, readItem: () => T): T[] {
  scanner.expect(name);
  return Array.from({ length: scanner.integer(`the count of "${name}"`, 0, most) }, readItem);
}

function readVertices(scanner: Scanner, count: number): number[] {
  const vertices = Array.from({ length: count }, () => scanner.integer("a vertex number", 0, 8 * MAX_PATCHES));
  if (new Set(vertices).size < count) throw scanner.error("a vertex stands twice in one row");
  return vertices;
}

function readElement(scanner: Scanner, shape: typeof CUBE): { attribute: number; vertices: number[] } {
  const attribute = scanner.number("an attribute");
  const geometry = scanner.integer("a geometry type");
  if (geometry !== shape.geometry)
    throw scanner.error(`expected geometry type ${shape.geometry} but found ${geometry}`);
  return { attribute, vertices: readVertices(scanner, shape.vertices) };
}

/** What MFEM calls the order is the degree. */
const readAxis = (scanner: Scanner): KnotVector => readKnots(scanner, readDegree(scanner), readPointCount(scanner));

function readPatch(scanner: Scanner, patch: number, dimension: number): Net {
  scanner.place = `patch ${patch}`;
  const axes = readSection(scanner, "knotvectors", 3, () => readAxis(scanner));
  scanner.expect("dimension");
  const coordinates = scanner.integer("the dimension");
  if (axes.length !== dimension || !isDomain(dimension, coordinates))
    throw scanner.error(notAVolume(axes.length, coordinates));
  const cartesian = scanner.accept("controlpoints_cartesian");
  if (!cartesian && !scanner.accept("controlpoints_homogeneous")) scanner.expect("controlpoints");
  return weightedPatch(
    axes,
    readNet(scanner, axes, coordinates + 1),
    cartesian ? "cartesian" : "homogeneous",
    coordinates,
  );
}

function mirrored({ degree, knots }: KnotVector): KnotVector {
  const sum = knots[0] + knots[knots.length - 1];
  return { degree, knots: knots.map((knot) => sum - knot).reverse() };
}

function readSharedAxes(scanner: Scanner, mesh: PatchMesh): KnotVector[][] {
  const axes = readSection(scanner, "knotvectors", 3 * MAX_PATCHES, () => readAxis(scanner));
  const choices = chooseKnotVectors(mesh);
  const chosen = choices.map((own) =>
    own.map(({ knotVector }) => {
      if (!axes[knotVector]) throw scanner.error(`the edges need knot vector ${knotVector}, which is missing`);
      return axes[knotVector];
    }),
  );
  const total = chosen.reduce((sum, own) => sum + controlPointCount(own), 0);
  if (total > MAX_CONTROL_POINTS) throw scanner.error(overLimit(total, MAX_CONTROL_POINTS, "control points"));
  return chosen.map((own, patch) =>
    own.map((axis, direction) => (choices[patch][direction].reversed ? mirrored(axis) : axis)),
  );
}

function readWeights(scanner: Scanner, count: number): Float64Array | undefined {
  // The sections of v1.1 only say how MFEM would refine further.
  while (["refinements", "knotvector_refinements", "spacing"].some((section) => scanner.accept(section))) {
    while (scanner.atNumber()) scanner.number("a spacing parameter");
  }
  if (scanner.accept("mesh_elements"))
    throw scanner.error("this is one part of a partitioned mesh. Save the whole mesh");
  if (scanner.accept("periodic")) {
    throw scanner.error('periodic meshes are not supported. Save the mesh without its "periodic" section');
  }
  if (scanner.accept("unitweights") || scanner.accept("autoweights")) return undefined;
  scanner.expect("weights");
  return scanner.numbers(count, "the weights");
}

/** Reads the Cartesian coordinates of all control points, and gives access to them in either ordering. */
function readNodes(scanner: Scanner, count: number, dimension: number): (point: number, coordinate: number) => number {
  const framed = scanner.accept("mfem");
  scanner.expect("finiteelementspace");
  if (framed) scanner.expect("v1.0");
  scanner.expect("finiteelementcollection:");
  const collection = scanner.word("the name of the collection");
  if (!/^nurbs/i.test(collection)) throw scanner.error(`the nodes must be NURBS, not ${quote(collection)}`);
  scanner.expect("vdim:");
  const coordinates = scanner.integer("VDim");
  if (!isDomain(dimension, coordinates)) throw scanner.error(notAVolume(dimension, coordinates));
  scanner.expect("ordering:");
  const byPoint = scanner.integer("the ordering", 0, 1) === 1;
  if (framed) for (const word of ["end:", "mfem", "finiteelementspace", "v1.0"]) scanner.expect(word);
  const nodes = scanner.numbers(coordinates * count, "the control points");
  return (point, coordinate) =>
    coordinate === coordinates ? 0 : nodes[byPoint ? coordinates * point + coordinate : coordinate * count + point];
}

/** The form in which patches share knot vectors and one list of control points. */
function readGlobalForm(scanner: Scanner, mesh: PatchMesh, dimension: number): Net[] {
  const axes = readSharedAxes(scanner, mesh);
  const counts = axes.map(([u, v, w]): Triple<number> => [basisCount(u), basisCount(v), w ? basisCount(w) : 1]);
  const { count, numbers } = numberControlPoints(mesh, counts);
  const weights = readWeights(scanner, count);
  const node = readNodes(scanner, count, dimension);
  return numbers.map((global, patch) => ({
    axes: axes[patch],
    points: new Float64Array(3 * global.length).map((_, index) => node(global[Math.floor(index / 3)], index % 3)),
    weights: weights && Float64Array.from(global, (point) => weights[point]),
  }));
}

/** Gives the number of parameters. */
function readHeader(scanner: Scanner): number {
  const header = scanner.line("the header");
  if (!/nurbs/i.test(header)) {
    throw scanner.error(
      "this MFEM mesh is made of finite elements, and is not a spline volume. Give an MFEM NURBS mesh",
    );
  }
  scanner.expect("dimension");
  const dimension = scanner.integer("the dimension");
  if (!isDomain(dimension, 3)) throw scanner.error(notAVolume(dimension));
  if (/nc-patch/i.test(header)) {
    throw scanner.error(
      "the patches of an NC-patch mesh do not conform. Split them so that neighbours share whole faces",
    );
  }
  if (!/v1\.[01]\b/i.test(header))
    throw scanner.error(`${quote(header)} is an unknown version. Save it as v1.0 or v1.1`);
  return dimension;
}

/** Reads an MFEM NURBS mesh, v1.0 or v1.1. */
export function readMfem(scanner: Scanner): Model {
  const dimension = readHeader(scanner);
  const [cell, side] = dimension === 3 ? [CUBE, SQUARE] : [SQUARE, SEGMENT];
  const cells = readSection(scanner, "elements", MAX_PATCHES, () => readElement(scanner, cell).vertices);
  const faces = facesByVertices(cells);
  const labelled = new Map<number, Face[]>();
  readSection(scanner, "boundary", 6 * MAX_PATCHES, () => {
    const { attribute, vertices } = readElement(scanner, side);
    const found = faces.get(keyOf(vertices));
    if (!found) throw scanner.error(`no element has a face with the vertices ${vertices.join(" ")}`);
    for (const face of found.slice(0, 2)) addTo(labelled, attribute, face);
  });
  const edges = readSection(scanner, "edges", 12 * MAX_PATCHES, () => ({
    knotVector: scanner.integer("the number of a knot vector"),
    vertices: readVertices(scanner, 2),
  }));
  scanner.expect("vertices");
  const used = cells.reduce((most, vertices) => Math.max(most, ...vertices), -1) + 1;
  const vertexCount = scanner.integer("the number of vertices", used);

  const patches = scanner.accept("patches")
    ? cells.map((_, patch) => readPatch(scanner, patch, dimension))
    : readGlobalForm(scanner, { cells, edges, vertexCount }, dimension);
  if (scanner.atNumber()) {
    scanner.word("");
    throw scanner.error("there are more control points than the knot vectors call for");
  }
  const shared = [...faces].filter(([, sharing]) => sharing.length > 1);
  const crowded = shared.find(([, sharing]) => sharing.length > 2);
  if (crowded) throw new InputError(`more than two elements have the face ${crowded[0]}, so they do not conform`);
  return {
    ...modelOf(patches),
    declaredBoundary: [...labelled.values()].flat(),
    declaredInterfaces: shared.map(([, sharing]) => [sharing[0], sharing[1]]),
    labels: [...labelled].sort(([a], [b]) => a - b).map(([attribute, faces]) => ({ name: String(attribute), faces })),
  };
}
