import { InputError } from "../../base/errors.ts";
import {
  type Box,
  boundingBox,
  centreOf,
  contains,
  forOverlappingPairs,
  intersection,
  padded,
} from "../primitives/box.ts";
import { cosine, cross, distance, formatVector, minus, norm, scaled, type Vector } from "../primitives/vector.ts";
import { closestPoint, normalAt, type SurfacePoint, surfaceAt } from "../volumes/face-points.ts";
import type { FaceShape } from "./faces.ts";
import { describePair } from "./match.ts";

/** A face that is not glued, with bounds on where it lies and which way it looks. */
interface OpenFace extends FaceShape {
  box: Box;
  tolerance: number;
  /** Its outward normals are within about the angle `spread` of `direction`. */
  direction: Vector;
  spread: number;
  seeds?: SurfacePoint[];
}

const SEED_PARAMETERS = [0, 0.25, 0.5, 0.75, 1];
/** The sides of the squares that are tried, in parameters. */
const SQUARE_SIDES = [0.16, 0.04, 0.01];
/** A square lies on a face when it is closer than this share of its own width. A wedge or a cusp opens faster. */
const FLUSH_SHARE = 1e-3;
/** The cosine from which two normals count as parallel. */
const PARALLEL = 0.95;
/** In radians: a surface turns a little further than the cells of its control net. */
const SPREAD_MARGIN = 0.15;

const quadNormal = (a: Vector, b: Vector, c: Vector, d: Vector): Vector => cross(minus(d, a), minus(c, b));

/** `quadNormal` of each cell of the control net. Every face of every model comes here, so it builds no vectors. */
function cellNormals({ surface: { points }, counts: [columns, rows] }: FaceShape): number[] {
  const normals: number[] = [];
  for (let row = 1; row < rows; row++) {
    for (let column = 1; column < columns; column++) {
      const d = 3 * (column + columns * row);
      const c = d - 3;
      const b = d - 3 * columns;
      const a = b - 3;
      for (let axis = 0; axis < 3; axis++) {
        const i = (axis + 1) % 3;
        const j = (axis + 2) % 3;
        normals.push(
          (points[d + i] - points[a + i]) * (points[c + j] - points[b + j]) -
            (points[d + j] - points[a + j]) * (points[c + i] - points[b + i]),
        );
      }
    }
  }
  return normals;
}

function openFace(shape: FaceShape, largestGap: number): OpenFace {
  const { surface, outward } = shape;
  const normals = cellNormals(shape);
  const mean: Vector = [0, 0, 0];
  for (let at = 0; at < normals.length; at++) mean[at % 3] += normals[at];
  const [x, y, z] = scaled(mean, 1 / norm(mean));
  let least = 1;
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2);
    least = Math.min(least, (x * normals[at] + y * normals[at + 1] + z * normals[at + 2]) / length);
  }
  const tolerance = Math.min(largestGap, shape.reach);
  const box = padded(boundingBox(surface.points), tolerance);
  return { ...shape, box, tolerance, direction: scaled(mean, outward), spread: Math.acos(least) + SPREAD_MARGIN };
}

/** Written so that a face with no definite direction may face anything. */
const mayFace = (a: OpenFace, b: OpenFace): boolean =>
  !(Math.acos(-cosine(a.direction, b.direction)) > a.spread + b.spread);

const shareCorner = (a: OpenFace, b: OpenFace, slack: number): boolean =>
  a.corners.some((corner) => b.corners.some((other) => distance(corner, other) <= a.tolerance + slack));

function footOn(face: OpenFace, point: Vector, tolerance: number): SurfacePoint | undefined {
  if (!contains(face.box, point)) return undefined;
  const foot = closestPoint(face.surface, point);
  return distance(foot.point, point) <= tolerance ? foot : undefined;
}

/** Whether the part of `a` between the seed and the parameters (s, t) lies on `b`. */
function squareLiesOn(a: OpenFace, b: OpenFace, seed: SurfacePoint, s: number, t: number): boolean {
  if (Math.min(s, t) < 0 || Math.max(s, t) > 1) return false;
  const far = surfaceAt(a.surface, s, t).point;
  if (!contains(b.box, far)) return false;
  const [first, second] = [surfaceAt(a.surface, s, seed.t).point, surfaceAt(a.surface, seed.s, t).point];
  const width =
    norm(quadNormal(seed.point, first, second, far)) / (distance(seed.point, far) + distance(first, second));
  const middle = surfaceAt(a.surface, (seed.s + s) / 2, (seed.t + t) / 2).point;
  const tolerance = Math.min(a.tolerance, b.tolerance, FLUSH_SHARE * width);
  return width > a.tolerance && [far, middle, first, second].every((point) => footOn(b, point, tolerance));
}

/** Whether `a` and `b` share an area beside the seed, and not just a point or a curve. */
function touchesAt(a: OpenFace, b: OpenFace, seed: SurfacePoint, neighbours: boolean): boolean {
  const foot = footOn(b, seed.point, Math.min(a.tolerance, b.tolerance));
  if (!foot) return false;
  const alignment = cosine(normalAt(seed), normalAt(foot));
  if (Math.abs(alignment) < PARALLEL || (neighbours && alignment * a.outward * b.outward > 0)) return false;
  return SQUARE_SIDES.some((side) =>
    [-side, side].some((ds) => [-side, side].some((dt) => squareLiesOn(a, b, seed, seed.s + ds, seed.t + dt))),
  );
}

/** A place on `a` where it lies on `b`. The last seed finds narrow faces that cross between the others. */
function contactOn(a: OpenFace, b: OpenFace, neighbours: boolean): Vector | undefined {
  a.seeds ??= SEED_PARAMETERS.flatMap((s) => SEED_PARAMETERS.map((t) => surfaceAt(a.surface, s, t)));
  const nearBoth = closestPoint(b.surface, centreOf(intersection(a.box, b.box))).point;
  return [...a.seeds, closestPoint(a.surface, nearBoth)].find((seed) => touchesAt(a, b, seed, neighbours))?.point;
}

/**
 * Refuses faces that lie on one another but could not be glued: left as boundary, they would be a hidden crack. Corners
 * that gluing has made one may be `slack` apart.
 */
export function checkNoContact(boundary: FaceShape[], largestGap: number, slack: number): void {
  const faces = boundary.map((shape) => openFace(shape, largestGap));
  forOverlappingPairs(
    faces.map(({ box }) => box),
    (first, second) => {
      const [a, b] = [faces[first], faces[second]];
      // Nearly all pairs are neighbours on the skin of the model, which can only touch by facing each other.
      const neighbours = shareCorner(a, b, slack);
      if (neighbours && !mayFace(a, b)) return;
      const place = contactOn(a, b, neighbours) ?? contactOn(b, a, neighbours);
      if (!place) return;
      throw new InputError(
        `${describePair(a.face, b.face)} do not conform: they overlap near ${formatVector(place)}, but do not match ` +
          "point for point. Split or reparameterize the patches so that whole faces meet",
      );
    },
  );
}
