import { edgesOf, type Layout, nextEdge, previousEdge } from "../template/boundary-layout.ts";
import { Chart, measurePath } from "./chart.ts";
import type { Mesh } from "./cuttable-mesh.ts";
import { type Partition, regionOf } from "./partition.ts";
import { isCrease } from "./path-tracing.ts";

const SWEEPS = 2;
/** A cut keeps this share of an edge from its ends, so that no piece is empty. */
const MARGIN = 0.02;
/** A path with this share of its length on creases is where the block's edge belongs. */
const ON_CREASE = 0.7;

function followsCrease(mesh: Mesh, path: number[]): boolean {
  const { shares } = measurePath(mesh, path);
  const creased = (at: number): boolean => at > 0 && isCrease(mesh, path[at - 1], path[at]);
  return shares.reduce((sum, share, at) => sum + (creased(at) ? share - shares[at - 1] : 0), 0) > ON_CREASE;
}

/** The rim of a half-edge's quad without that half-edge, with the distance from it that a rectangle would give. */
function farRim({ mesh, paths }: Partition, edge: number, sign: number): [vertex: number, value: number][] {
  const sides = [nextEdge(edge), nextEdge(nextEdge(edge)), previousEdge(edge)].map((side) => paths[side]);
  const measures = sides.map((path) => measurePath(mesh, path));
  const width = (sign * (measures[0].length + measures[2].length)) / 2;
  return sides.flatMap((path, side) =>
    path.slice(0, -1).map((vertex, at): [number, number] => {
      const share = measures[side].shares[at];
      return [vertex, width * [share, 1, 1 - share][side]];
    }),
  );
}

/** The edges, each from its left end to its right, that the line between the sides crosses from `start` to `end`. */
function crossings(mesh: Mesh, start: number, end: number, sideOf: (vertex: number) => number): [number, number][] {
  const first = mesh.neighbours(start).find((right) => sideOf(right) < 0 && sideOf(mesh.apex(start, right)) > 0);
  if (first === undefined) return [];
  const crossed: [number, number][] = [];
  for (let left = mesh.apex(start, first), right = first; crossed.length < mesh.labels.length; ) {
    crossed.push([left, right]);
    const ahead = mesh.apex(left, right);
    if (ahead === end) return crossed;
    if (sideOf(ahead) > 0) left = ahead;
    else if (sideOf(ahead) < 0) right = ahead;
    else break;
  }
  return [];
}

/** Maps the regions on both sides of a path to one rectangle, and moves the path to the line that divides it. */
function relaxPath(partition: Partition, edge: number, twin: number): void {
  const { mesh, paths } = partition;
  const rim = new Map([...farRim(partition, edge, 1), ...farRim(partition, twin, -1)]);
  const triangles = [...regionOf(partition, edge >> 2), ...regionOf(partition, twin >> 2)];
  const chart = new Chart(mesh, triangles, [...rim.keys()]);
  const [values] = chart.spread([[...rim.values()]]);
  const [start, end] = [paths[edge][0], paths[twin][0]];
  const valueAt = (vertex: number): number => values[chart.indexOf.get(vertex) ?? -1] ?? Number.NaN;
  const sideOf = (vertex: number): number =>
    vertex === start || vertex === end || !chart.indexOf.has(vertex) ? 0 : valueAt(vertex) < 0 ? -1 : 1;
  const straddles = (triangle: number): boolean => {
    const sides = mesh.verticesOf(triangle).map(sideOf);
    return sides.includes(1) && sides.includes(-1);
  };
  const crossed = crossings(mesh, start, end, sideOf);
  // Rounding could leave an island of one side in the other. The old path then stays.
  if (crossed.length === 0 || triangles.filter(straddles).length !== crossed.length + 1) return;
  const firstNew = mesh.labels.length;
  const cuts = crossed.map(([left, right]) => {
    const share = valueAt(left) / (valueAt(left) - valueAt(right));
    return mesh.splitEdge(left, right, Math.min(1 - MARGIN, Math.max(MARGIN, share)));
  });
  for (let triangle = firstNew; triangle < mesh.labels.length; triangle++) triangles.push(triangle);
  for (const triangle of triangles)
    mesh.labels[triangle] = (mesh.verticesOf(triangle).some((vertex) => sideOf(vertex) > 0) ? edge : twin) >> 2;
  paths[edge] = [start, ...cuts, end];
  paths[twin] = paths[edge].toReversed();
}

/** Smooths the paths and spaces them evenly. Regions stay discs, and anchors stay where they are. */
export function relaxPaths(partition: Partition, layout: Layout): void {
  const { origins, twins } = layout;
  const nodesOf = (edge: number): Int32Array => origins.subarray(edge & ~3, (edge & ~3) + 4);
  const movable = edgesOf(layout).filter(
    (edge) =>
      new Set([...nodesOf(edge), ...nodesOf(twins[edge])]).size === 6 &&
      !followsCrease(partition.mesh, partition.paths[edge]),
  );
  for (let sweep = 0; sweep < SWEEPS; sweep++) for (const edge of movable) relaxPath(partition, edge, twins[edge]);
}
