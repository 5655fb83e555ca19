import { Groups } from "../../base/disjoint-sets.ts";
import { InputError } from "../../base/errors.ts";
import { describeEdge, edgesOf, type Layout, nextEdge } from "../template/boundary-layout.ts";
import type { Mesh } from "./cuttable-mesh.ts";
import { PathTracer } from "./path-tracing.ts";
import type { AnchoredMesh } from "./remesh.ts";

/** A mesh cut into one disc for each quad of the template. A triangle's label is its quad. */
export interface Partition {
  mesh: Mesh;
  /** The vertices along each half-edge. */
  paths: number[][];
}

const ATTEMPTS = 12;
/** A path that costs this many times what it would alone has been forced round something. */
const DETOUR = 2;

interface Attempt {
  tracer: PathTracer;
  /** Edges that were blocked or took a detour, in the order of tracing. */
  hindered: number[];
  /** Infinite if an edge was blocked. */
  excess: number;
}

function traceInOrder(tracer: PathTracer, order: number[], alone: Map<number, number>): Attempt {
  const hindered: number[] = [];
  let excess = 0;
  for (const edge of order) {
    const found = tracer.search(edge);
    if (!found) return { tracer, hindered: [...hindered, edge], excess: Infinity };
    const ratio = found.cost / (alone.get(edge) ?? found.cost);
    if (ratio > DETOUR) hindered.push(edge);
    excess += Math.max(0, ratio - DETOUR);
    tracer.lay(edge, found.path);
  }
  return { tracer, hindered, excess };
}

/** A spanning tree encloses nothing, so on a surface without handles it leaves no later path blocked. */
function treeFirst({ origins }: Layout, order: number[]): number[] {
  const joined = new Groups(origins.reduce((most, node) => Math.max(most, node)) + 1);
  const tree = order.filter((edge) => {
    const [a, b] = [joined.leader(origins[edge]), joined.leader(origins[nextEdge(edge)])];
    joined.merge(a, b);
    return a !== b;
  });
  return [...new Set([...tree, ...order])];
}

/** The triangles that can be reached from a first one, across the edges that `open` allows. */
function flood(mesh: Mesh, first: number, open: (a: number, b: number, beyond: number) => boolean): number[] {
  const reached = new Set([first]);
  for (const triangle of reached) {
    for (const a of mesh.verticesOf(triangle)) {
      const b = mesh.after(triangle, a);
      const beyond = mesh.leftOf(b, a);
      if (open(a, b, beyond)) reached.add(beyond);
    }
  }
  return [...reached];
}

const firstTriangle = ({ mesh, paths }: Partition, quad: number): number =>
  mesh.leftOf(paths[4 * quad][0], paths[4 * quad][1]);

export const regionOf = (partition: Partition, quad: number): number[] =>
  flood(partition.mesh, firstTriangle(partition, quad), (_a, _b, beyond) => partition.mesh.labels[beyond] === quad);

/** Labels the triangles, and tells whether every region is a disc that its four paths bound. */
function labelRegions(tracer: PathTracer, quads: number): boolean {
  const { mesh, paths, taken } = tracer;
  for (let quad = 0; quad < quads; quad++) {
    const region = flood(mesh, firstTriangle(tracer, quad), (a, b) => !(taken.has(a) && taken.has(b)));
    const rim = paths.slice(4 * quad, 4 * quad + 4).reduce((sum, path) => sum + path.length - 1, 0);
    const vertices = new Set(region.flatMap((triangle) => mesh.verticesOf(triangle))).size;
    const eulerNumber = vertices - (3 * region.length + rim) / 2 + region.length;
    if (eulerNumber !== 1 || region.some((triangle) => mesh.labels[triangle] >= 0)) return false;
    for (const triangle of region) mesh.labels[triangle] = quad;
  }
  return true;
}

/** Short edges go first, being the surest. Those that others hindered go first in the next attempt. */
export function partitionSurface(anchored: AnchoredMesh, layout: Layout): Partition {
  const empty = new PathTracer(anchored, layout);
  let order = edgesOf(layout).sort((a, b) => empty.chordOf(a) - empty.chordOf(b));
  const alone = new Map(order.map((edge) => [edge, empty.search(edge)?.cost ?? Infinity]));
  let best: Attempt | undefined;
  let suspect: number | undefined;
  for (let count = 0; count < ATTEMPTS && best?.excess !== 0; count++) {
    if (!best && count >= ATTEMPTS / 2) order = treeFirst(layout, order);
    const attempt = traceInOrder(count === 0 ? empty : new PathTracer(anchored, layout), order, alone);
    if (attempt.excess < (best?.excess ?? Infinity) && labelRegions(attempt.tracer, layout.faces.length))
      best = attempt;
    suspect ??= attempt.hindered[0];
    order = [...new Set([...attempt.hindered, ...order])];
  }
  if (best) return { mesh: best.tracer.mesh, paths: best.tracer.paths };
  throw new InputError(
    `the surface cannot be cut like the template: other paths block the one between ${describeEdge(layout, suspect ?? 0)}; ` +
      "check that the anchors there are in the template's order, and on the same side of each handle",
  );
}
