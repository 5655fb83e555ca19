import {
  cosine,
  cross,
  distance,
  dot,
  minus,
  norm,
  plus,
  scaled,
  type Vector,
} from "../../geometry/primitives/vector.ts";
import { type Layout, nextEdge } from "../template/boundary-layout.ts";
import { Mesh } from "./cuttable-mesh.ts";
import { PriorityQueue } from "./priority-queue.ts";
import type { AnchoredMesh } from "./remesh.ts";

/** The cosine between the normals on the two sides of an edge, below which it is a crease. */
const CREASE = Math.cos((40 * Math.PI) / 180);
const CREASE_DISCOUNT = 0.4;
/** What it costs to face away from the template's edge, to stray from it, and to run beside another path. */
const TURNING = 2;
const STRAYING = 2;
const CROWDING = 1;

export const isCrease = (mesh: Mesh, a: number, b: number): boolean =>
  cosine(mesh.normal(a, b, mesh.apex(a, b)), mesh.normal(b, a, mesh.apex(b, a))) < CREASE;

const unit = (vector: Vector): Vector => scaled(vector, 1 / (norm(vector) || 1));

/**
 * Traces a path on a mesh for one edge of the template after another. No edge of the mesh is left to join two taken
 * vertices, unless it belongs to a path, so there is room for a path wherever the topology allows one.
 */
export class PathTracer {
  readonly mesh: Mesh;
  /** The vertices along each half-edge that has been traced. */
  readonly paths: number[][] = [];
  /** Anchors and the vertices of paths. */
  readonly taken: Set<number>;
  readonly #layout: Layout;
  /** The vertex at which each half-edge starts. */
  readonly #starts: number[];
  readonly #normals: Vector[] = [];
  readonly #creases: boolean[][] = [];

  constructor({ surface, vertexOf }: AnchoredMesh, layout: Layout) {
    this.mesh = new Mesh(surface);
    this.#layout = layout;
    this.#starts = Array.from(layout.origins, (node) => vertexOf.get(node) ?? -1);
    this.taken = new Set(this.#starts);
    for (const anchor of this.taken) this.#makeRoom(anchor, []);
  }

  chordOf(edge: number): number {
    return this.mesh.length(this.#starts[edge], this.#starts[nextEdge(edge)]);
  }

  #makeRoom(vertex: number, onPath: number[]): void {
    for (const other of this.mesh.neighbours(vertex)) {
      if (!this.taken.has(other) || onPath.includes(other)) continue;
      for (const changed of this.mesh.neighbours(this.mesh.splitEdge(vertex, other))) delete this.#creases[changed];
    }
  }

  #normalAt(vertex: number): Vector {
    const { mesh } = this;
    this.#normals[vertex] ??= unit(
      mesh.fans[vertex].map((triangle) => mesh.normal(...mesh.verticesOf(triangle))).reduce(plus),
    );
    return this.#normals[vertex];
  }

  #quadNormal(edge: number): Vector {
    const [a, b, c, d] = [0, 1, 2, 3].map((corner) => this.mesh.point(this.#starts[(edge & ~3) + corner]));
    return unit(cross(minus(c, a), minus(d, b)));
  }

  /** The neighbours of a half-edge's anchor through which its path keeps the template's cyclic order. */
  #sector(edge: number): Set<number> {
    const anchor = this.#starts[edge];
    const clockwise = (from: number): number => nextEdge(this.#layout.twins[from]);
    let before = clockwise(edge);
    while (before !== edge && !this.paths[before]) before = clockwise(before);
    if (before === edge) return new Set(this.mesh.neighbours(anchor));
    const sector = new Set<number>();
    for (let at = this.mesh.apex(anchor, this.paths[before][1]); !this.taken.has(at); at = this.mesh.apex(anchor, at))
      sector.add(at);
    return sector;
  }

  /** The cost of a unit of length at a vertex. The template's edge, carried over by the anchors, is the guide. */
  #toll(edge: number): (vertex: number) => number {
    const { mesh } = this;
    const start = mesh.point(this.#starts[edge]);
    const chord = minus(mesh.point(this.#starts[nextEdge(edge)]), start);
    const outward = unit(plus(this.#quadNormal(edge), this.#quadNormal(this.#layout.twins[edge])));
    return (vertex) => {
      const offset = minus(mesh.point(vertex), start);
      const along = Math.min(1, Math.max(0, dot(offset, chord) / dot(chord, chord)));
      const astray = distance(offset, scaled(chord, along)) / norm(chord);
      const crowded = mesh.fans[vertex].some((triangle) => this.taken.has(mesh.after(triangle, vertex)));
      return 1 + TURNING * (1 - dot(outward, this.#normalAt(vertex))) + STRAYING * astray + (crowded ? CROWDING : 0);
    };
  }

  /** The cheapest path that a half-edge can take now, by Dijkstra's search. */
  search(edge: number): { path: number[]; cost: number } | undefined {
    const { mesh } = this;
    const [start, end] = [this.#starts[edge], this.#starts[nextEdge(edge)]];
    const [exits, entries] = [this.#sector(edge), this.#sector(this.#layout.twins[edge])];
    const tollAt = this.#toll(edge);
    const first: Visit = { cost: 0, toll: tollAt(start), from: -1, done: false };
    const visits = new Map([[start, first]]);
    const queue = new PriorityQueue();
    for (let vertex: number | undefined = start; vertex !== undefined; vertex = queue.pop()) {
      const here = visits.get(vertex) ?? first;
      if (vertex === end) return { path: pathTo(end, visits), cost: here.cost };
      if (here.done) continue;
      here.done = true;
      const ring = mesh.neighbours(vertex);
      const from = vertex;
      this.#creases[from] ??= ring.map((other) => isCrease(mesh, from, other));
      for (const [at, other] of ring.entries()) {
        if (other === end ? !entries.has(from) : this.taken.has(other) || (from === start && !exits.has(other)))
          continue;
        const there = visits.get(other) ?? { cost: Infinity, toll: tollAt(other), from, done: false };
        const length = mesh.length(from, other) * (this.#creases[from][at] ? CREASE_DISCOUNT : 1);
        const cost = here.cost + (length * (here.toll + there.toll)) / 2;
        if (there.done || !(cost < there.cost)) continue;
        there.cost = cost;
        there.from = from;
        visits.set(other, there);
        queue.push(other, cost + CREASE_DISCOUNT * mesh.length(other, end));
      }
    }
    return undefined;
  }

  lay(edge: number, path: number[]): void {
    this.paths[edge] = path;
    this.paths[this.#layout.twins[edge]] = path.toReversed();
    for (const vertex of path) this.taken.add(vertex);
    for (let at = 1; at + 1 < path.length; at++) this.#makeRoom(path[at], [path[at - 1], path[at + 1]]);
  }
}

interface Visit {
  cost: number;
  toll: number;
  from: number;
  done: boolean;
}

function pathTo(end: number, visits: Map<number, Visit>): number[] {
  const path: number[] = [];
  for (let vertex = end; vertex >= 0; vertex = visits.get(vertex)?.from ?? -1) path.push(vertex);
  return path.reverse();
}
