import type { Surface } from "./types.ts";

/** The point of a triangle that is closest to another point. */
export class Foot {
  triangle = 0;
  /** The weights of the triangle's second and third vertices. */
  s = 0;
  t = 0;
  /** From the foot to the point. */
  dx = 0;
  dy = 0;
  dz = 0;
  squared = 0;

  /** Clamps the point's projection to the triangle, by the region of its plane in which it falls. */
  drop(vertices: ArrayLike<number>, a: number, b: number, c: number, x: number, y: number, z: number): this {
    const px = x - vertices[3 * a];
    const py = y - vertices[3 * a + 1];
    const pz = z - vertices[3 * a + 2];
    const ux = vertices[3 * b] - vertices[3 * a];
    const uy = vertices[3 * b + 1] - vertices[3 * a + 1];
    const uz = vertices[3 * b + 2] - vertices[3 * a + 2];
    const vx = vertices[3 * c] - vertices[3 * a];
    const vy = vertices[3 * c + 1] - vertices[3 * a + 1];
    const vz = vertices[3 * c + 2] - vertices[3 * a + 2];
    const uu = ux * ux + uy * uy + uz * uz;
    const uv = ux * vx + uy * vy + uz * vz;
    const vv = vx * vx + vy * vy + vz * vz;
    const up = ux * px + uy * py + uz * pz;
    const vp = vx * px + vy * py + vz * pz;
    const determinant = uu * vv - uv * uv;
    let s = (vv * up - uv * vp) / determinant;
    let t = (uu * vp - uv * up) / determinant;
    if (!(s >= 0 && t >= 0 && s + t <= 1 && determinant > 1e-14 * uu * vv)) {
      const onU = clampedRatio(up, uu);
      const onV = clampedRatio(vp, vv);
      const across = uu - 2 * uv + vv;
      const along = vp - up + uu - uv;
      const onFar = clampedRatio(along, across);
      const viaU = onU * (onU * uu - 2 * up);
      const viaV = onV * (onV * vv - 2 * vp);
      const viaFar = uu - 2 * up + onFar * (onFar * across - 2 * along);
      const far = viaFar < viaU && viaFar < viaV;
      s = far ? 1 - onFar : viaU <= viaV ? onU : 0;
      t = far ? onFar : viaU <= viaV ? 0 : onV;
    }
    this.s = s;
    this.t = t;
    this.dx = px - s * ux - t * vx;
    this.dy = py - s * uy - t * vy;
    this.dz = pz - s * uz - t * vz;
    this.squared = this.dx * this.dx + this.dy * this.dy + this.dz * this.dz;
    return this;
  }
}

const clampedRatio = (top: number, bottom: number): number => (top <= 0 ? 0 : top >= bottom ? 1 : top / bottom);

/** Writes each triangle's normal, as long as twice its area. */
export function areaNormals(
  { vertices, triangles }: Surface,
  out: Float64Array = new Float64Array(triangles.length),
): Float64Array {
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    for (let x = 0, y = 1, z = 2; x < 3; y = z, z = x++) {
      out[at + x] =
        (vertices[b + y] - vertices[a + y]) * (vertices[c + z] - vertices[a + z]) -
        (vertices[b + z] - vertices[a + z]) * (vertices[c + y] - vertices[a + y]);
    }
  }
  return out;
}
