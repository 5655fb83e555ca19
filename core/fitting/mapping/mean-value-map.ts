import { norm, plus, scaled, type Vector } from "../../geometry/primitives/vector.ts";
import { Chart, measurePath } from "../partition/chart.ts";
import type { Mesh } from "../partition/cuttable-mesh.ts";
import { type Partition, regionOf } from "../partition/partition.ts";

/** Mean-value maps squeeze a bulge into a speck. Each of these passes gives squeezed parts more of the square. */
const EVENING_PASSES = 4;
const MAX_SQUEEZE = 1e4;
/** The square's corners, anticlockwise and closed. */
const CORNER_S = [0, 1, 1, 0, 0];
const CORNER_T = [0, 0, 1, 1, 0];

type Coordinates = Float64Array[];

const flatArea = ([s, t]: Coordinates, [a, b, c]: number[]): number =>
  (s[b] - s[a]) * (t[c] - t[a]) - (s[c] - s[a]) * (t[b] - t[a]);

/** By how much the map shortens lengths round each vertex, beside the whole region. */
function squeeze(flat: Coordinates, triangles: number[][], areas: number[]): Float64Array {
  const [before, after] = [new Float64Array(flat[0].length), new Float64Array(flat[0].length)];
  const whole = areas.reduce((sum, area) => sum + area);
  for (const [triangle, corners] of triangles.entries()) {
    const area = Math.abs(flatArea(flat, corners)) / 2;
    for (const corner of corners) {
      before[corner] += areas[triangle] / whole;
      after[corner] += area;
    }
  }
  return before.map((area, at) => Math.sqrt(Math.min(MAX_SQUEEZE, Math.max(1 / MAX_SQUEEZE, area / after[at] || 1))));
}

function pointsAlong(mesh: Mesh, path: number[], count: number): Vector[] {
  const { shares } = measurePath(mesh, path);
  let end = 1;
  return Array.from({ length: count }, (_, at) => {
    const share = at / (count - 1);
    while (end + 1 < path.length && shares[end] < share) end++;
    const part = (share - shares[end - 1]) / (shares[end] - shares[end - 1]) || 0;
    return plus(scaled(mesh.point(path[end - 1]), 1 - part), scaled(mesh.point(path[end]), part));
  });
}

/** Gives each point of the grid the place that it has in the triangle it is deepest in. */
function rasterize(
  flat: Coordinates,
  triangles: number[][],
  points: Vector[],
  [columns, rows]: number[],
): Float64Array {
  const [s, t] = flat;
  const samples = new Float64Array(3 * columns * rows);
  const depths = new Float64Array(columns * rows).fill(-Infinity);
  for (const corners of triangles) {
    const [a, b, c] = corners;
    const area = flatArea(flat, corners);
    if (!(area > 0)) continue;
    const first = (x: Float64Array, count: number): number =>
      Math.ceil(Math.min(x[a], x[b], x[c]) * (count - 1) - 1e-6);
    const last = (x: Float64Array, count: number): number =>
      Math.floor(Math.max(x[a], x[b], x[c]) * (count - 1) + 1e-6);
    for (let j = first(t, rows); j <= last(t, rows); j++) {
      for (let i = first(s, columns); i <= last(s, columns); i++) {
        const [ds, dt] = [i / (columns - 1) - s[a], j / (rows - 1) - t[a]];
        const second = (ds * (t[c] - t[a]) - dt * (s[c] - s[a])) / area;
        const third = (dt * (s[b] - s[a]) - ds * (t[b] - t[a])) / area;
        const depth = Math.min(1 - second - third, second, third);
        const at = i + j * columns;
        if (!(depth > depths[at])) continue;
        depths[at] = depth;
        for (let x = 0; x < 3; x++)
          samples[3 * at + x] = (1 - second - third) * points[a][x] + second * points[b][x] + third * points[c][x];
      }
    }
  }
  return samples;
}

/** Maps a quad's region to the unit square, and returns the surface's points over an even grid of it, row by row. */
export function sampleRegion(partition: Partition, quad: number, counts: number[]): Float64Array {
  const { mesh } = partition;
  const sides = partition.paths.slice(4 * quad, 4 * quad + 4);
  const shares = sides.map((path) => measurePath(mesh, path).shares.slice(0, -1));
  const rim = [CORNER_S, CORNER_T].map((x) =>
    shares.flatMap((along, side) => along.map((share) => x[side] + share * (x[side + 1] - x[side]))),
  );
  const region = regionOf(partition, quad);
  const chart = new Chart(
    mesh,
    region,
    sides.flatMap((path) => path.slice(0, -1)),
  );
  const triangles = region.map((triangle) =>
    mesh.verticesOf(triangle).map((vertex) => chart.indexOf.get(vertex) ?? -1),
  );
  const areas = region.map((triangle) => norm(mesh.normal(...mesh.verticesOf(triangle))));
  let flat = chart.spread(rim);
  for (let pass = 0; pass < EVENING_PASSES; pass++) {
    chart.weaken(squeeze(flat, triangles, areas));
    flat = chart.spread(rim);
  }
  const samples = rasterize(
    flat,
    triangles,
    chart.vertices.map((vertex) => mesh.point(vertex)),
    counts,
  );
  const [columns, rows] = counts;
  const starts = [0, columns - 1, columns * rows - 1, columns * (rows - 1)];
  const steps = [1, columns, -1, -columns];
  for (const [side, path] of sides.entries())
    for (const [at, point] of pointsAlong(mesh, path, counts[side % 2]).entries())
      samples.set(point, 3 * (starts[side] + at * steps[side]));
  return samples;
}
