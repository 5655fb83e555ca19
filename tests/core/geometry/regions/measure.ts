import { cross, minus, norm, vectorAt } from "../../../../core/geometry/primitives/vector.ts";
import type { FacePiece } from "../../../../core/geometry/regions/face-piece.ts";
import type { Solid } from "../../../../core/geometry/solids/solid.ts";
import { type Model, patchOf } from "../../../../core/geometry/splines/model.ts";
import { facePatch } from "../../../../core/geometry/splines/net.ts";
import { normalAt, surfaceAt } from "../../../../core/geometry/volumes/face-points.ts";
import { compositeGaussRule } from "../../../../core/numerics/gauss.ts";

/** The unit cube in 12 triangles. Faces 1 to 6 are x = 0, x = 1, y = 0, and so on. */
export function cubeSolid(): Solid {
  const quads = [
    [0, 4, 6, 2],
    [1, 3, 7, 5],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 2, 3, 1],
    [4, 5, 7, 6],
  ];
  return {
    vertices: Float64Array.from({ length: 24 }, (_, at) => (Math.floor(at / 3) >> (at % 3)) & 1),
    triangles: Int32Array.from(quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])),
    bodyOf: new Int32Array(12),
    faceOf: Int32Array.from({ length: 12 }, (_, at) => at >> 1),
    touching: new Int32Array(12).fill(-1),
    bodies: [{ name: "Cube" }],
    faces: quads.map((_, at) => ({ number: at + 1, colour: at < 2 ? "#ff0000" : undefined })),
    tolerance: 0,
  };
}

export function solidArea({ vertices, triangles, faceOf }: Solid, takes: (face: number) => boolean): number {
  return faceOf.reduce((sum, face, at) => {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(vertices, triangles[3 * at + corner]));
    return sum + (takes(face) ? norm(cross(minus(b, a), minus(c, a))) / 2 : 0);
  }, 0);
}

export function pieceArea({ patches }: Model, { face, triangles }: FacePiece): number {
  const surface = facePatch(patches[patchOf(face)], face);
  const { points, weights } = compositeGaussRule(Float64Array.of(0, 1), 5);
  let sum = 0;
  for (let at = 0; at < triangles.length; at += 6) {
    const [s0, t0, s1, t1, s2, t2] = triangles.subarray(at, at + 6);
    const twice = (s1 - s0) * (t2 - t0) - (s2 - s0) * (t1 - t0);
    for (const [i, a] of points.entries()) {
      for (const [j, b] of points.entries()) {
        const point = surfaceAt(surface, s0 + a * (s1 - s0 + b * (s2 - s1)), t0 + a * (t1 - t0 + b * (t2 - t1)));
        sum += twice * a * weights[i] * weights[j] * norm(normalAt(point));
      }
    }
  }
  return sum;
}
