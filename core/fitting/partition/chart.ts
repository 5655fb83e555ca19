import { cross, dot, minus, norm } from "../../geometry/primitives/vector.ts";
import type { Mesh } from "./cuttable-mesh.ts";

/** The share of a path's length at each of its vertices, and that length. */
export function measurePath(mesh: Mesh, path: number[]): { shares: number[]; length: number } {
  let length = 0;
  const lengths = path.map((vertex, at) => {
    if (at > 0) length += mesh.length(path[at - 1], vertex) + Number.MIN_VALUE;
    return length;
  });
  return { shares: lengths.map((part) => part / length), length };
}

/**
 * A disc of a mesh, on which values are spread from the rim so that each inner vertex holds a mean of its neighbours.
 * Floater's mean-value weights are positive, so a convex rim gives a map without folds.
 */
export class Chart {
  /** The mesh's vertices: the inner ones, then the rim. */
  readonly vertices: number[];
  readonly indexOf = new Map<number, number>();
  readonly #inner: number;
  /** For each inner vertex, its neighbours and their weights. */
  readonly #rings: number[][];
  readonly #weights: number[][];
  readonly #band: number;

  constructor(mesh: Mesh, triangles: number[], rim: number[]) {
    const inside = new Set<number>();
    for (const triangle of triangles) for (const vertex of mesh.verticesOf(triangle)) inside.add(vertex);
    for (const vertex of rim) inside.delete(vertex);
    const inner = sweepOrder(mesh, sweepOrder(mesh, [...inside], inside).reverse(), inside);
    this.#inner = inner.length;
    this.vertices = [...inner, ...rim];
    for (const [index, vertex] of this.vertices.entries()) this.indexOf.set(vertex, index);
    this.#rings = inner.map((vertex) => mesh.neighbours(vertex).map((other) => this.indexOf.get(other) ?? -1));
    this.#weights = inner.map((vertex) => meanValueWeights(mesh, vertex));
    this.#band = this.#rings.reduce(
      (band, ring, row) =>
        ring.reduce((most, column) => (column < inner.length ? Math.max(most, column - row) : most), band),
      0,
    );
  }

  /** Divides each vertex's pull on its neighbours by a positive number. */
  weaken(divisors: Float64Array): void {
    for (const [row, ring] of this.#rings.entries())
      for (let at = 0; at < ring.length; at++) this.#weights[row][at] /= divisors[ring[at]];
  }

  /** From values on the rim, the values at all `vertices`. The matrix is diagonally dominant, so it needs no pivots. */
  spread(rimValues: number[][]): Float64Array[] {
    const [count, band] = [this.#inner, this.#band];
    const origin = (row: number): number => 2 * band * row + band;
    const matrix = new Float64Array(count * (2 * band + 1));
    const fields = rimValues.map((values) => new Float64Array([...Array<number>(count).fill(0), ...values]));
    const ends = new Int32Array(count);
    for (let row = 0; row < count; row++) {
      const own = origin(row);
      let first = row;
      ends[row] = Math.max(row, row > 0 ? ends[row - 1] : 0);
      for (const [at, column] of this.#rings[row].entries()) {
        const weight = this.#weights[row][at];
        matrix[own + row] += weight;
        if (column >= count) for (const field of fields) field[row] += weight * field[column];
        else {
          matrix[own + column] -= weight;
          first = Math.min(first, column);
          ends[row] = Math.max(ends[row], column);
        }
      }
      for (let pivot = first; pivot < row; pivot++) {
        const other = origin(pivot);
        const factor = matrix[own + pivot] / matrix[other + pivot];
        for (let k = pivot + 1, end = ends[pivot]; k <= end; k++) matrix[own + k] -= factor * matrix[other + k];
        for (let f = 0; f < fields.length; f++) fields[f][row] -= factor * fields[f][pivot];
      }
    }
    for (const field of fields) {
      for (let row = count - 1; row >= 0; row--) {
        let sum = field[row];
        for (let k = row + 1; k <= ends[row]; k++) sum -= matrix[origin(row) + k] * field[k];
        field[row] = sum / matrix[origin(row) + row];
      }
    }
    return fields;
  }
}

/** Breadth first, which keeps neighbours close in the order and so the matrix's band narrow. */
function sweepOrder(mesh: Mesh, seeds: number[], inside: Set<number>): number[] {
  const order: number[] = [];
  const waiting = new Set(inside);
  for (const seed of seeds) {
    if (!waiting.delete(seed)) continue;
    for (let at = order.push(seed) - 1; at < order.length; at++)
      for (const other of mesh.neighbours(order[at])) if (waiting.delete(other)) order.push(other);
  }
  return order;
}

/** Keeps the weights of empty triangles finite and positive. */
const SHORTEST = 1e-9;
const HALF_TANGENTS = [1e-4, 1e4];

function meanValueWeights(mesh: Mesh, vertex: number): number[] {
  const ring = mesh.neighbours(vertex);
  const spokes = ring.map((other) => minus(mesh.point(other), mesh.point(vertex)));
  const lengths = spokes.map(norm);
  const weights = ring.map(() => 0);
  for (const [at, triangle] of mesh.fans[vertex].entries()) {
    const next = ring.indexOf(mesh.after(triangle, ring[at]));
    const exact = (lengths[at] * lengths[next] - dot(spokes[at], spokes[next])) / norm(cross(spokes[at], spokes[next]));
    const halfTangent = Math.min(HALF_TANGENTS[1], Math.max(HALF_TANGENTS[0], exact || 0));
    weights[at] += halfTangent / (lengths[at] + SHORTEST);
    weights[next] += halfTangent / (lengths[next] + SHORTEST);
  }
  return weights;
}
