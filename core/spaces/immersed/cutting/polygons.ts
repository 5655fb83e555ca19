import type { Vector } from "../../../geometry/primitives/vector.ts";

function grown<Numbers extends Float64Array | Int32Array>(array: Numbers, least: number): Numbers {
  const larger = new (array.constructor as new (length: number) => Numbers)(2 * least);
  larger.set(array);
  return larger;
}

/** A growing list of convex polygons, each a part of one triangle of the skin. */
export class Polygons {
  xyz = new Float64Array(768);
  /** Where each polygon starts in `xyz`, then where the last ends. */
  starts = new Int32Array(64);
  triangles = new Int32Array(64);
  count = 0;

  /** Makes room for a polygon of this many coordinates, and says where they go. `close` must follow. */
  open(numbers: number): number {
    const start = this.starts[this.count];
    if (start + numbers > this.xyz.length) this.xyz = grown(this.xyz, start + numbers);
    if (this.count + 2 > this.starts.length) {
      this.starts = grown(this.starts, this.count + 2);
      this.triangles = grown(this.triangles, this.count + 2);
    }
    return start;
  }

  close(end: number, triangle: number): void {
    this.triangles[this.count++] = triangle;
    this.starts[this.count] = end;
  }

  copy({ xyz: from, starts, triangles }: Polygons, polygon: number): void {
    const end = starts[polygon + 1];
    let to = this.open(end - starts[polygon]);
    const { xyz } = this;
    for (let at = starts[polygon]; at < end; at++) xyz[to++] = from[at];
    this.close(to, triangles[polygon]);
  }
}

/** A run of polygons of a list. */
export interface Run {
  first: number;
  end: number;
}

function cut(source: Polygons, polygon: number, axis: number, plane: number, below: Polygons, above: Polygons): void {
  const { xyz } = source;
  const start = source.starts[polygon];
  const end = source.starts[polygon + 1];
  let nextBelow = below.open(2 * (end - start));
  let nextAbove = above.open(2 * (end - start));
  const lower = below.xyz;
  const upper = above.xyz;
  for (let at = start, before = end - 3; at < end; before = at, at += 3) {
    const isBelow = xyz[at + axis] < plane;
    if (isBelow !== xyz[before + axis] < plane) {
      // Always from the lower end, so that both polygons on an edge get the very same point.
      const from = isBelow ? at : before;
      const to = isBelow ? before : at;
      const share = (plane - xyz[from + axis]) / (xyz[to + axis] - xyz[from + axis]);
      for (let part = 0; part < 3; part++) {
        const value = part === axis ? plane : xyz[from + part] + share * (xyz[to + part] - xyz[from + part]);
        lower[nextBelow++] = value;
        upper[nextAbove++] = value;
      }
    }
    if (isBelow) for (let part = 0; part < 3; part++) lower[nextBelow++] = xyz[at + part];
    else for (let part = 0; part < 3; part++) upper[nextAbove++] = xyz[at + part];
  }
  below.close(nextBelow, source.triangles[polygon]);
  above.close(nextAbove, source.triangles[polygon]);
}

/** Refills `below` and `above` with the polygons' parts on either side of a plane, in their order. */
export function split(source: Polygons, axis: number, plane: number, below: Polygons, above: Polygons): void {
  const { xyz, starts } = source;
  below.count = 0;
  above.count = 0;
  for (let polygon = 0; polygon < source.count; polygon++) {
    let sides = 0;
    for (let at = starts[polygon] + axis; at < starts[polygon + 1]; at += 3) sides |= xyz[at] < plane ? 1 : 2;
    if (sides === 3) cut(source, polygon, axis, plane, below, above);
    else (sides === 1 ? below : above).copy(source, polygon);
  }
}

/** Writes twice a polygon's area along its normal. */
export function normalOf({ xyz, starts }: Polygons, polygon: number, out: Vector): Vector {
  const start = starts[polygon];
  out[0] = out[1] = out[2] = 0;
  for (let at = start + 3; at + 3 < starts[polygon + 1]; at += 3) {
    const ax = xyz[at] - xyz[start];
    const ay = xyz[at + 1] - xyz[start + 1];
    const az = xyz[at + 2] - xyz[start + 2];
    const bx = xyz[at + 3] - xyz[start];
    const by = xyz[at + 4] - xyz[start + 1];
    const bz = xyz[at + 5] - xyz[start + 2];
    out[0] += ay * bz - az * by;
    out[1] += az * bx - ax * bz;
    out[2] += ax * by - ay * bx;
  }
  return out;
}

/** Whether a point's shadow along `direction` falls on a polygon whose normal has the sign `sense` along it. */
export function covers(
  { xyz, starts }: Polygons,
  polygon: number,
  point: Vector,
  direction: Vector,
  sense: number,
): boolean {
  const end = starts[polygon + 1];
  for (let at = starts[polygon], before = end - 3; at < end; before = at, at += 3) {
    const ax = xyz[before] - point[0];
    const ay = xyz[before + 1] - point[1];
    const az = xyz[before + 2] - point[2];
    const bx = xyz[at] - xyz[before];
    const by = xyz[at + 1] - xyz[before + 1];
    const bz = xyz[at + 2] - xyz[before + 2];
    const turn =
      direction[0] * (ay * bz - az * by) + direction[1] * (az * bx - ax * bz) + direction[2] * (ax * by - ay * bx);
    // A side that is only rounding has no direction.
    if (turn * sense < 0 && bx * bx + by * by + bz * bz > 1e-26 * (ax * ax + ay * ay + az * az)) return false;
  }
  return true;
}

const normal: Vector = [0, 0, 0];

export function squaredDistance(polygons: Polygons, polygon: number, point: Vector): number {
  const { xyz, starts } = polygons;
  const start = starts[polygon];
  const end = starts[polygon + 1];
  normalOf(polygons, polygon, normal);
  const square = normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2;
  if (square > 0 && covers(polygons, polygon, point, normal, 1)) {
    let height = 0;
    for (let axis = 0; axis < 3; axis++) height += normal[axis] * (point[axis] - xyz[start + axis]);
    return (height * height) / square;
  }
  let least = Infinity;
  for (let at = start, before = end - 3; at < end; before = at, at += 3) {
    const ax = point[0] - xyz[before];
    const ay = point[1] - xyz[before + 1];
    const az = point[2] - xyz[before + 2];
    const bx = xyz[at] - xyz[before];
    const by = xyz[at + 1] - xyz[before + 1];
    const bz = xyz[at + 2] - xyz[before + 2];
    const share = Math.max(0, Math.min(1, (ax * bx + ay * by + az * bz) / (bx * bx + by * by + bz * bz) || 0));
    least = Math.min(least, (ax - share * bx) ** 2 + (ay - share * by) ** 2 + (az - share * bz) ** 2);
  }
  return least;
}
