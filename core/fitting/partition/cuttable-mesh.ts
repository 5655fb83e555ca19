import { cross, minus, type Vector } from "../../geometry/primitives/vector.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";

/** A closed triangle mesh that can be cut and coarsened. Vertices and triangles keep their numbers. */
export class Mesh {
  readonly points: number[];
  /** Three vertices a triangle. A triangle that is gone starts with -1. */
  readonly corners: number[];
  /** A number for each triangle, which its pieces inherit. */
  readonly labels: number[];
  /** The triangles at each vertex, in no order. */
  readonly fans: number[][];

  constructor({ vertices, triangles }: Surface) {
    this.points = Array.from(vertices);
    this.corners = Array.from(triangles);
    this.labels = Array<number>(triangles.length / 3).fill(-1);
    this.fans = Array.from({ length: vertices.length / 3 }, () => []);
    for (let at = 0; at < triangles.length; at++) this.fans[triangles[at]].push(Math.floor(at / 3));
  }

  point(vertex: number): Vector {
    return [this.points[3 * vertex], this.points[3 * vertex + 1], this.points[3 * vertex + 2]];
  }

  length(a: number, b: number): number {
    const { points } = this;
    const x = points[3 * a] - points[3 * b];
    const y = points[3 * a + 1] - points[3 * b + 1];
    const z = points[3 * a + 2] - points[3 * b + 2];
    return Math.sqrt(x * x + y * y + z * z);
  }

  verticesOf(triangle: number): Vector {
    return [this.corners[3 * triangle], this.corners[3 * triangle + 1], this.corners[3 * triangle + 2]];
  }

  /** As long as twice the area of the triangle that the three vertices span. */
  normal(a: number, b: number, c: number): Vector {
    const origin = this.point(a);
    return cross(minus(this.point(b), origin), minus(this.point(c), origin));
  }

  /** The vertex that follows another round a triangle. */
  after(triangle: number, vertex: number): number {
    const { corners } = this;
    const at = 3 * triangle;
    return corners[at] === vertex ? corners[at + 1] : corners[at + 1] === vertex ? corners[at + 2] : corners[at];
  }

  neighbours(vertex: number): number[] {
    return this.fans[vertex].map((triangle) => this.after(triangle, vertex));
  }

  /** The triangle on the left of the edge from `a` to `b`, or -1 if there is no such edge. */
  leftOf(a: number, b: number): number {
    for (const triangle of this.fans[a]) if (this.after(triangle, a) === b) return triangle;
    return -1;
  }

  /** The third vertex of that triangle: the neighbour of `a` that follows `b` anticlockwise. */
  apex(a: number, b: number): number {
    return this.after(this.leftOf(a, b), b);
  }

  #addVertex(point: Vector): number {
    this.points.push(point[0], point[1], point[2]);
    return this.fans.push([]) - 1;
  }

  #addTriangle(a: number, b: number, c: number, label: number): void {
    const triangle = this.labels.push(label) - 1;
    this.corners.push(a, b, c);
    this.fans[a].push(triangle);
    this.fans[b].push(triangle);
    this.fans[c].push(triangle);
  }

  #leave(triangle: number, vertex: number): void {
    const fan = this.fans[vertex];
    fan[fan.indexOf(triangle)] = fan[fan.length - 1];
    fan.pop();
  }

  #replace(triangle: number, vertex: number, by: number): void {
    this.corners[this.corners.indexOf(vertex, 3 * triangle)] = by;
    this.#leave(triangle, vertex);
    this.fans[by].push(triangle);
  }

  /** Adds a vertex at a share of the way from `a` to `b`. */
  splitEdge(a: number, b: number, share = 0.5): number {
    const [p, q] = [this.point(a), this.point(b)];
    const middle = this.#addVertex([
      p[0] + share * (q[0] - p[0]),
      p[1] + share * (q[1] - p[1]),
      p[2] + share * (q[2] - p[2]),
    ]);
    const [left, right] = [this.leftOf(a, b), this.leftOf(b, a)];
    this.#addTriangle(middle, b, this.after(left, b), this.labels[left]);
    this.#addTriangle(middle, a, this.after(right, a), this.labels[right]);
    this.#replace(left, b, middle);
    this.#replace(right, a, middle);
    return middle;
  }

  splitTriangle(triangle: number, point: Vector): number {
    const [a, b, c] = this.verticesOf(triangle);
    const middle = this.#addVertex(point);
    this.#addTriangle(b, c, middle, this.labels[triangle]);
    this.#addTriangle(c, a, middle, this.labels[triangle]);
    this.#replace(triangle, c, middle);
    return middle;
  }

  /** Merges a vertex into a neighbour. The two must have no more than two neighbours in common. */
  collapse(vertex: number, into: number): void {
    for (const triangle of [this.leftOf(vertex, into), this.leftOf(into, vertex)]) {
      for (const corner of this.verticesOf(triangle)) this.#leave(triangle, corner);
      this.corners[3 * triangle] = -1;
    }
    for (const triangle of [...this.fans[vertex]]) this.#replace(triangle, vertex, into);
  }

  /** Without what is gone, and with the new number of each vertex. */
  compact(): { surface: Surface; numbers: Int32Array } {
    const numbers = new Int32Array(this.fans.length);
    const vertices: number[] = [];
    for (const [vertex, fan] of this.fans.entries())
      if (fan.length > 0) numbers[vertex] = vertices.push(...this.point(vertex)) / 3 - 1;
    const kept = this.corners.filter((_, at) => this.corners[at - (at % 3)] >= 0);
    const triangles = new Int32Array(kept).map((vertex) => numbers[vertex]);
    return { surface: { vertices: new Float64Array(vertices), triangles }, numbers };
  }
}
