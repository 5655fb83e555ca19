import { InputError } from "../../base/errors.ts";
import { MAX_CONTROL_POINTS, MAX_DEGREE, MAX_PATCHES, overLimit } from "../../base/limits.ts";
import { mapTriple } from "../../base/triple.ts";
import { type Box, boundingBox, diagonalOf, forOverlappingPairs, padded } from "../../geometry/primitives/box.ts";
import { basisCount, type KnotVector } from "../../geometry/splines/knots.ts";
import {
  type BoundaryLabel,
  describeFace,
  type Face,
  type Model,
  type Patch,
  patchOf,
} from "../../geometry/splines/model.ts";
import { facePatch } from "../../geometry/splines/net.ts";
import { surfaceAt } from "../../geometry/volumes/face-points.ts";
import { clampAxis, isClamped } from "./clamp.ts";
import { checkNet, firstNonFinite } from "./patch-data.ts";

/** Knots closer than this share of their range differ only by rounding. */
const KNOT_TOLERANCE = 1e-9;
/** No faces are glued that are further apart than this share of their size. */
const NEAR = 0.01;

const describeAxis = (patch: number, axis: number): string => `patch ${patch}, direction ${"uvw"[axis]}`;

const asDoubles = (values: ArrayLike<number>): Float64Array =>
  values instanceof Float64Array ? values : Float64Array.from(values);

/** Moves the domain to [0, 1] and merges knots that are nearly equal. */
function rescaleKnots(axis: KnotVector, place: string): KnotVector {
  const fail = (cause: string): InputError => new InputError(`${place}: ${cause}`);
  const { degree } = axis;
  if (!Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE) {
    throw fail(`the degree must be a whole number from 1 to the limit of ${MAX_DEGREE}, but is ${degree}`);
  }
  const given = asDoubles(axis.knots);
  const count = basisCount(axis);
  if (count <= degree)
    throw fail(`degree ${degree} needs at least ${2 * degree + 2} knots, but there are ${given.length}`);
  if (firstNonFinite(given) >= 0) throw fail(`knot ${firstNonFinite(given)} is not a finite number`);
  const range = given[count] - given[degree];
  const drop = given.findIndex((knot, index) => given[index - 1] - knot > KNOT_TOLERANCE * Math.abs(range));
  if (drop >= 0) throw fail(`the knots decrease, from ${given[drop - 1]} to ${given[drop]}. They must ascend`);
  const knots = given.map((knot) => (knot - given[degree]) / range);
  if (range <= 0 || firstNonFinite(knots) >= 0) throw fail("the knots span no usable range");
  for (let index = 0; index < knots.length; index++) {
    if (Math.abs(knots[index]) <= KNOT_TOLERANCE) knots[index] = 0;
    else if (Math.abs(knots[index] - 1) <= KNOT_TOLERANCE) knots[index] = 1;
    else if (index > 0 && knots[index] - knots[index - 1] <= KNOT_TOLERANCE) knots[index] = knots[index - 1];
  }
  return { degree, knots };
}

function normalizePatch(given: Patch, index: number): Patch {
  if (given?.axes?.length !== 3 || !given.points || !given.axes.every((axis) => axis?.knots)) {
    throw new InputError(`patch ${index}: a volume needs three knot vectors and its control points`);
  }
  let patch: Patch = {
    axes: mapTriple(given.axes, (axis, direction) => rescaleKnots(axis, describeAxis(index, direction))),
    points: asDoubles(given.points),
    weights: given.weights && asDoubles(given.weights),
  };
  checkNet(patch, `patch ${index}`);
  for (let axis = 0; axis < 3; axis++) {
    if (!isClamped(patch.axes[axis])) patch = clampAxis(patch, axis, describeAxis(index, axis));
  }
  const { axes, points, weights } = patch;
  return weights?.some((weight) => Math.abs(weight / weights[0] - 1) > 1e-14) ? patch : { axes, points };
}

function checkFace(face: Face, patches: number, owner: string): void {
  if (Number.isInteger(face) && face >= 0 && face < 6 * patches) return;
  throw new InputError(`${owner} names face ${face}, but the faces of this model go from 0 to ${6 * patches - 1}`);
}

/** Each pair once, with its lower face first. */
function normalizeInterfaces(pairs: [Face, Face][], patches: number): [Face, Face][] {
  const unique = new Map<string, [Face, Face]>();
  for (const [a, b] of pairs) {
    for (const face of [a, b]) checkFace(face, patches, "an interface");
    if (a === b) throw new InputError(`an interface joins ${describeFace(a)} to itself. Remove it`);
    const pair: [Face, Face] = a < b ? [a, b] : [b, a];
    unique.set(pair.join(), pair);
  }
  return [...unique.values()];
}

/** In ascending order, and only the faces that are near enough to another of them for the list to matter. */
function normalizeBoundary(listed: Face[], patches: Patch[], interfaces: [Face, Face][]): Face[] {
  for (const face of listed) checkFace(face, patches.length, "the boundary");
  const joined = new Set(interfaces.flat());
  const faces = [...new Set(listed)].filter((face) => !joined.has(face));
  const middles = faces.map((face): Box => {
    const surface = facePatch(patches[patchOf(face)], face);
    const { point } = surfaceAt(surface, 0.5, 0.5);
    return padded({ low: point, high: point }, NEAR * diagonalOf(boundingBox(surface.points)));
  });
  const near = new Set<Face>();
  forOverlappingPairs(middles, (first, second) => near.add(faces[first]).add(faces[second]));
  return [...near].sort((a, b) => a - b);
}

/** Each name once, with its faces in ascending order. */
function normalizeLabels(labels: BoundaryLabel[], patches: number): BoundaryLabel[] {
  const byName = new Map<string, Set<Face>>();
  for (const { name, faces } of labels) {
    for (const face of faces) {
      checkFace(face, patches, `the label "${name}"`);
      byName.set(name, (byName.get(name) ?? new Set<Face>()).add(face));
    }
  }
  return [...byName].map(([name, faces]) => ({ name, faces: [...faces].sort((a, b) => a - b) }));
}

/**
 * Checks a model, and gives the same shape in the form that the types in core/geometry/splines promise. The given model is
 * not changed, but may share its control points with the result.
 */
export function normalizeModel(model: Model): Model {
  const count = model?.patches?.length;
  if (!count) throw new InputError("the model has no patch, so it is not a volume");
  if (count > MAX_PATCHES) throw new InputError(overLimit(count, MAX_PATCHES, "patches"));
  const points = model.patches.reduce((sum, patch) => sum + Math.floor((patch?.points?.length ?? 0) / 3), 0);
  if (points > MAX_CONTROL_POINTS) throw new InputError(overLimit(points, MAX_CONTROL_POINTS, "control points"));
  const patches = model.patches.map(normalizePatch);
  const declaredInterfaces = normalizeInterfaces(model.declaredInterfaces ?? [], count);
  const labels = normalizeLabels(model.labels ?? [], count);
  const declaredBoundary = normalizeBoundary(model.declaredBoundary ?? [], patches, declaredInterfaces);
  if (model.planar && patches.some(({ axes }) => axes[2].knots.length !== 4)) {
    throw new InputError("a planar model has one linear element along w");
  }
  return {
    patches,
    ...(model.planar && { planar: true }),
    ...(declaredBoundary.length > 0 && { declaredBoundary }),
    ...(declaredInterfaces.length > 0 && { declaredInterfaces }),
    ...(labels.length > 0 && { labels }),
  };
}
