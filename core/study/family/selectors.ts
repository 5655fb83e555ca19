import { InputError } from "../../base/errors.ts";
import { compileExpression } from "../../base/expression/compile.ts";
import { parseExpression } from "../../base/expression/parse.ts";
import type { Field, Points } from "../../base/field.ts";
import { withPlace } from "../../base/place.ts";
import { suggest } from "../../base/suggest.ts";
import { quote } from "../../base/text.ts";
import { mapTriple } from "../../base/triple.ts";
import { evaluatePatch } from "../../geometry/splines/evaluate.ts";
import { breakpoints, type KnotVector } from "../../geometry/splines/knots.ts";
import {
  describeFace,
  endOf,
  type Face,
  faceOf,
  type Model,
  normalAxisOf,
  patchOf,
  SIDES,
  type SideName,
} from "../../geometry/splines/model.ts";
import type { Topology } from "../../geometry/topology/types.ts";
import { compositeGaussRule } from "../../numerics/gauss.ts";
import type { AnyProblem } from "../../physics/table.ts";
import { describePath, type KeyPath } from "../schema/faults.ts";
import type { Setup } from "../schema/schema.ts";
import type { Selector } from "../schema/selector-schema.ts";

type BoundaryEntry = Setup["boundary"][number];

const TESTS = ["<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "if"];
/** Samples keep this far inside a face's edges, so that `z > 1e-6` takes a wall that stands on z = 0. */
const MARGIN = 1e-3;
const EVEN_SAMPLES = 33;

/** One selector or a list of them, each with its place in the study. */
export function selectorsOf(on: Selector | Selector[], path: KeyPath): { path: KeyPath; selector: Selector }[] {
  return Array.isArray(on) ? on.map((selector, at) => ({ path: [...path, at], selector })) : [{ path, selector: on }];
}

export const usesCoordinates = ({ boundary, measures }: Setup): boolean =>
  measures !== undefined ||
  boundary.flatMap(({ on }) => on).some((selector) => typeof selector === "object" && selector.where !== undefined);

export function compileTest(text: string): Field {
  const test = parseExpression(text);
  if (test.kind === "number" || (test.kind === "operation" && TESTS.includes(test.name)))
    return compileExpression(test);
  throw new InputError(`${quote(text)} is not a test. Compare it with something, as in "z < 1e-6".`);
}

/** Evenly spread parameters, and more in every knot span, however short. */
function interiorSamples(axis: KnotVector): Float64Array {
  const even = Array.from({ length: EVEN_SAMPLES }, (_, at) => at / (EVEN_SAMPLES - 1));
  const inSpans = compositeGaussRule(breakpoints(axis), axis.degree + 1).points;
  return Float64Array.from([...even, ...inSpans], (t) => Math.min(1 - MARGIN, Math.max(MARGIN, t))).sort();
}

function pointsOn(model: Model, face: Face): Points {
  const patch = model.patches[patchOf(face)];
  const grid = mapTriple(patch.axes, (axis, direction) =>
    direction === normalAxisOf(face) ? Float64Array.of(endOf(face)) : interiorSamples(axis),
  );
  const { points } = evaluatePatch(patch, grid);
  const [x, y, z] = [0, 1, 2].map((axis) => new Float64Array(points.length / 3).map((_, at) => points[3 * at + axis]));
  return { x, y, z };
}

function facesWhere(text: string, model: Model, { boundary }: Topology): Face[] {
  const test = compileTest(text);
  let partly: Face | undefined;
  const faces = boundary.filter((face) => {
    const points = pointsOn(model, face);
    const holds = new Float64Array(points.x.length);
    test.evaluate(points, holds);
    if (holds.some(Boolean)) partly ??= face;
    return holds.every(Boolean);
  });
  if (faces.length > 0) return faces;
  const cause =
    partly === undefined
      ? "It holds nowhere on the boundary: check the units, and allow for rounding"
      : `It must hold all over a face, and holds on only part of ${describeFace(partly)}`;
  throw new InputError(`where ${quote(text)} matches no face. ${cause}.`);
}

function facesLabelled(name: string, { labels = [] }: Model, topology: Topology): Face[] {
  const alike = labels.filter((label) => label.name.toLowerCase() === name.toLowerCase());
  const label = alike.length === 1 ? alike[0] : alike.find((each) => each.name === name);
  if (!label) {
    const names = labels.slice(0, 100).map((each) => each.name);
    const remedy =
      names.length > 0
        ? suggest(name, ["all", ...names])
        : "This model has no labels: use all, patch with side, or where.";
    throw new InputError(`the label ${quote(name)} matches no face. ${remedy}`);
  }
  const boundary = new Set(topology.boundary);
  const faces = label.faces.filter((face) => boundary.has(face));
  if (faces.length === 0) throw new InputError(`the label ${quote(name)} matches no face on the boundary.`);
  return faces;
}

function faceAt(patch: number, side: SideName, { patches }: Model, topology: Topology): Face {
  const face = faceOf(patch, SIDES.indexOf(side));
  if (topology.boundary.includes(face)) return face;
  const inner = topology.collapsed.some((each) => each.face === face) ? "it is collapsed" : "it is an interface";
  const cause = patch < patches.length ? inner : `patches count from 0 to ${patches.length - 1}`;
  throw new InputError(`${describeFace(face)} matches no boundary face: ${cause}. "isofleet inspect" lists the faces.`);
}

function select(selector: Selector, model: Model, topology: Topology): Face[] {
  if (typeof selector !== "object") {
    return /^all$/i.test(String(selector)) ? topology.boundary : facesLabelled(String(selector), model, topology);
  }
  const { label, patch, side, where } = selector;
  if (where !== undefined) return facesWhere(where, model, topology);
  if (patch !== undefined && side !== undefined) return [faceAt(patch, side, model, topology)];
  return facesLabelled(String(label), model, topology);
}

/** The faces that one or more selectors take, each once. */
export function selectFaces(on: Selector | Selector[], place: KeyPath, model: Model, topology: Topology): Face[] {
  const faces = selectorsOf(on, place).flatMap(({ path, selector }) =>
    withPlace(describePath(path), () => select(selector, model, topology)),
  );
  return [...new Set(faces)];
}

/**
 * Gives each face, in each group of conditions, to the last entry that takes it. Throws an InputError where a selector
 * matches nothing.
 */
export function resolveBoundary(
  entries: BoundaryEntry[],
  groups: string[][],
  model: Model,
  topology: Topology,
): AnyProblem["boundary"] {
  const selected = entries.map(({ on }, index) => selectFaces(on, ["boundary", index, "on"], model, topology));
  return groups.flatMap((keys) => {
    const own = entries.map((entry) =>
      Object.entries(entry).filter(([key, value]) => keys.includes(key) && value !== undefined),
    );
    const owners = new Map(
      selected.flatMap((faces, index) => (own[index].length > 0 ? faces.map((face) => [face, index] as const) : [])),
    );
    return own
      .map((values, index) => ({
        faces: selected[index].filter((face) => owners.get(face) === index).sort((a, b) => a - b),
        ...Object.fromEntries(values),
      }))
      .filter(({ faces }) => faces.length > 0);
  });
}
