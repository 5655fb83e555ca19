// The face of a cut through a body. A vertex is x, y, z and the value.

export interface Cut {
  axis: number;
  /** The coordinate of the plane. */
  place: number;
}

/** Six tetrahedra around the diagonal of a cell, by its corners in VTK's order. Neighbours' match. */
const TETRAHEDRA = ["0126", "0156", "0326", "0376", "0456", "0476"].map((digits) => [...digits].map(Number));

const between = (from: ArrayLike<number>, to: ArrayLike<number>, share: number): number[] =>
  [0, 1, 2, 3].map((c) => from[c] + share * (to[c] - from[c]));

/** Where the plane meets the edges of a triangle or a tetrahedron, whose corners are `nodes`. */
function crossings(vertices: Float32Array, nodes: number[], { axis, place }: Cut): number[][] {
  const height = (node: number): number => vertices[4 * node + axis] - place;
  const points: number[][] = [];
  for (const from of nodes) {
    for (const to of nodes) {
      if (height(from) >= 0 || height(to) < 0) continue;
      const share = height(from) / (height(from) - height(to));
      points.push(between(vertices.subarray(4 * from), vertices.subarray(4 * to), share));
    }
  }
  return points;
}

/** The starts of the cells that have corners on both sides of the plane. */
function crossed(vertices: Float32Array, cells: ArrayLike<number>, size: number, { axis, place }: Cut): number[] {
  const starts: number[] = [];
  for (let start = 0; start < cells.length; start += size) {
    let below = 0;
    for (let corner = 0; corner < size; corner++) below += Number(vertices[4 * cells[start + corner] + axis] < place);
    if (below % size !== 0) starts.push(start);
  }
  return starts;
}

/** The ends of the segments in which the plane meets some triangles. */
export const outlineOf = (vertices: Float32Array, triangles: ArrayLike<number>, cut: Cut): number[][] =>
  crossed(vertices, triangles, 3, cut).flatMap((start) =>
    crossings(vertices, [triangles[start], triangles[start + 1], triangles[start + 2]], cut),
  );

/** The corners of the triangles in which the plane meets some hexahedra. */
export const sectionOf = (vertices: Float32Array, hexahedra: ArrayLike<number>, cut: Cut): number[][] =>
  crossed(vertices, hexahedra, 8, cut).flatMap((start) =>
    TETRAHEDRA.flatMap((corners) => {
      const points = crossings(
        vertices,
        corners.map((corner) => hexahedra[start + corner]),
        cut,
      );
      // Three crossings make a triangle. Four make two, which share the middle pair.
      return points.length === 4 ? [...points.slice(0, 3), ...points.slice(1)] : points;
    }),
  );

/** The corners of triangles that fill what an odd number of closed outlines surround, in strips between their points. */
export function fillOf(outline: number[][], { axis }: Cut): number[][] {
  const [across, along] = [(axis + 1) % 3, (axis + 2) % 3];
  const segments = outline
    .flatMap((point, at) => (at % 2 ? [] : [[point, outline[at + 1]].sort((a, b) => a[along] - b[along])]))
    .sort(([a], [b]) => b[along] - a[along]);
  const levels = [...new Set(outline.map((point) => Math.fround(point[along])))].sort((a, b) => a - b);
  const at = ([from, to]: number[][], level: number): number[] =>
    between(from, to, Math.min(1, Math.max(0, (level - from[along]) / (to[along] - from[along]))));
  const corners: number[][] = [];
  let open: number[][][] = [];
  for (let strip = 1; strip < levels.length; strip++) {
    const [low, high] = [levels[strip - 1], levels[strip]];
    const middle = (low + high) / 2;
    while (segments.length > 0 && segments[segments.length - 1][0][along] < middle)
      open.push(segments.pop() as number[][]);
    open = open.filter(([, to]) => to[along] >= middle);
    const sides = open
      .map((segment) => [at(segment, low), at(segment, high)])
      .sort((a, b) => a[0][across] + a[1][across] - b[0][across] - b[1][across]);
    for (let side = 1; side < sides.length; side += 2) {
      const [[a, b], [c, d]] = [sides[side - 1], sides[side]];
      corners.push(a, b, c, b, c, d);
    }
  }
  return corners;
}
