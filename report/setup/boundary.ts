// The boundary of a member of either kind, as triangles to draw and areas to report.
import { mapTriple } from "../../core/base/triple.ts";
import { boundingBox } from "../../core/geometry/primitives/box.ts";
import { cross, norm, vectorAt } from "../../core/geometry/primitives/vector.ts";
import type { FacePiece } from "../../core/geometry/regions/face-piece.ts";
import { areaAt } from "../../core/geometry/solids/skin.ts";
import { COVERED, type Solid } from "../../core/geometry/solids/solid.ts";
import { evaluatePatch } from "../../core/geometry/splines/evaluate.ts";
import { breakpoints } from "../../core/geometry/splines/knots.ts";
import { type Face, type Patch, patchOf, SIDES } from "../../core/geometry/splines/model.ts";
import { facePatch } from "../../core/geometry/splines/net.ts";
import type { Surface } from "../../core/geometry/surfaces/types.ts";
import { compositeGaussRule } from "../../core/numerics/gauss.ts";
import type { Member } from "../../core/study/family/member.ts";
import { finer } from "../drawing/mesh-lines.ts";
import { drawnThickness, flattened } from "../drawing/planar.ts";

/** The segments along a side of a face: fewer where there are many faces. */
const MOST_SEGMENTS = 24;
const ALL_CELLS = 30_000;

export interface Boundary extends Surface {
  faceOf: Int32Array;
  /** The faces that a condition can take, each with the selector of the file's face that it is part of. */
  faces: Map<Face, { area: number; selector?: string }>;
}

export function boundaryOfSolid(solid: Solid): Boundary {
  const exposed = [...solid.faceOf.keys()].filter((triangle) => solid.faceOf[triangle] !== COVERED);
  const numbered = solid.faces.some(({ number }) => number !== solid.faces[0].number);
  const faces: Boundary["faces"] = new Map();
  for (const triangle of exposed) {
    const face = solid.faceOf[triangle];
    const area = (faces.get(face)?.area ?? 0) + areaAt(solid, triangle);
    faces.set(face, { area, selector: numbered ? `{ face: ${solid.faces[face].number} }` : undefined });
  }
  return {
    vertices: solid.vertices,
    triangles: new Int32Array(3 * exposed.length).map(
      (_, at) => solid.triangles[3 * exposed[Math.floor(at / 3)] + (at % 3)],
    ),
    faceOf: Int32Array.from(exposed, (triangle) => solid.faceOf[triangle]),
    faces,
  };
}

interface Sheet {
  points: number[];
  corners: number[];
  area: number;
}

const stretchAt = (jacobians: Float64Array, at: number): number =>
  norm(cross(vectorAt(jacobians, 3 * at), vectorAt(jacobians, 3 * at + 1)));

function wholeSheet(surface: Patch, segments: number): Sheet {
  const [u, v] = mapTriple(surface.axes, (axis) => finer([...breakpoints(axis)], segments));
  const corners = v
    .slice(1)
    .flatMap((_, j) =>
      u
        .slice(1)
        .flatMap((_, i) => [0, 1, u.length + 1, 0, u.length + 1, u.length].map((step) => i + j * u.length + step)),
    );
  const [s, t] = [u, v].map((line) => compositeGaussRule(line, 2));
  const { jacobians } = evaluatePatch(surface, [s.points, t.points, [0]]);
  let area = 0;
  for (const [j, outer] of t.weights.entries()) {
    for (const [i, inner] of s.weights.entries())
      area += inner * outer * stretchAt(jacobians, i + j * s.weights.length);
  }
  return { points: [...evaluatePatch(surface, [u, v, [0]]).points], corners, area };
}

/** Each triangle of parameters is halved across its longest side until it follows the face. */
function pieceSheet(surface: Patch, parameters: Float64Array, segments: number): Sheet {
  const sheet: Sheet = { points: [], corners: [], area: 0 };
  const sample = ([u, v]: number[]): ReturnType<typeof evaluatePatch> => evaluatePatch(surface, [[u], [v], [0]]);
  const apart = (p: number[], q: number[]): number => Math.hypot(p[0] - q[0], p[1] - q[1]);
  function add(corners: number[][]): void {
    const lengths = corners.map((corner, at) => apart(corner, corners[(at + 1) % 3]));
    const longest = lengths.indexOf(Math.max(...lengths));
    const [a, b, c] = corners.map((_, at) => corners[(longest + at) % 3]);
    if (lengths[longest] > 2 / segments) {
      const middle = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
      add([a, middle, c]);
      add([middle, b, c]);
      return;
    }
    const size = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    for (const corner of corners) {
      // The three-point rule, which is exact for quadratics.
      const point = [0, 1].map((k) => corner[k] / 2 + (a[k] + b[k] + c[k]) / 6);
      sheet.area += (size / 3) * stretchAt(sample(point).jacobians, 0);
      sheet.corners.push(sheet.points.push(...sample(corner).points) / 3 - 1);
    }
  }
  for (let at = 0; at < parameters.length; at += 6)
    add([0, 2, 4].map((k) => [parameters[at + k], parameters[at + k + 1]]));
  return sheet;
}

/** `thickness` is that of a planar model. */
export function boundaryOfPatches({ model, topology }: Member, pieces: FacePiece[] = [], thickness = 1): Boundary {
  const lids = new Set(topology.lids);
  const split = new Set(pieces.map(({ face }) => face));
  const whole = [...topology.boundary, ...lids].filter((face) => !split.has(face));
  const segments = Math.min(MOST_SEGMENTS, Math.ceil(Math.sqrt(ALL_CELLS / (whole.length + split.size))));
  const surfaceOf = (face: Face): Patch => facePatch(model.patches[patchOf(face)], face);
  const sheets = [
    ...whole.map((face) => ({ face, number: face, ...wholeSheet(surfaceOf(face), segments) })),
    ...pieces.map(({ face, triangles }, at) => ({
      ...{ face, number: 6 * model.patches.length + at },
      ...pieceSheet(surfaceOf(face), triangles, segments),
    })),
  ];
  const stored = Float64Array.from(sheets.flatMap(({ points }) => points));
  const vertices = model.planar ? flattened(stored, drawnThickness(stored)) : stored;
  const depth = boundingBox(stored).high[2];
  let first = 0;
  const triangles = sheets.flatMap(({ points, corners }) => {
    first += points.length / 3;
    return corners.map((corner) => corner + first - points.length / 3);
  });
  const faces = sheets
    .filter(({ face }) => !lids.has(face))
    .map(({ face, number, area }) => {
      const selector = `{ patch: ${patchOf(face)}, side: ${SIDES[face % 6]} }`;
      return [number, { area: model.planar ? (area * thickness) / depth : area, selector }] as const;
    });
  const faceOf = sheets.flatMap(({ number, corners }) => new Array(corners.length / 3).fill(number));
  return { vertices, triangles: Int32Array.from(triangles), faceOf: Int32Array.from(faceOf), faces: new Map(faces) };
}
