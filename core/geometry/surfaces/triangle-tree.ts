import type { Box } from "../primitives/box.ts";
import { areaNormals, Foot } from "./triangle.ts";
import type { Surface } from "./types.ts";

const LEAF_SIZE = 4;

/** Boxes within boxes round a surface's triangles, to find closest points. Node n has children 2n and 2n + 1. */
export class TriangleTree {
  readonly surface: Surface;
  readonly normals: Float64Array;
  /** The triangles, leaf by leaf. */
  readonly order: Int32Array;
  /** A power of two. The leaves are the nodes from this one on. */
  readonly #leaves: number;
  readonly #boxes: Float64Array;
  readonly #stack = new Int32Array(64);
  readonly #gaps = new Float64Array(64);
  readonly #foot = new Foot();

  constructor(surface: Surface) {
    const { vertices, triangles } = surface;
    this.surface = surface;
    this.normals = new Float64Array(triangles.length);
    this.order = new Int32Array(triangles.length / 3).map((_, triangle) => triangle);
    this.#leaves = 2 ** Math.max(0, Math.ceil(Math.log2(this.order.length / LEAF_SIZE)));
    this.#boxes = new Float64Array(12 * this.#leaves);
    const centres = new Float64Array(triangles.length);
    for (let at = 0; at < triangles.length; at++)
      for (let c = 0; c < 3; c++) centres[at - (at % 3) + c] += vertices[3 * triangles[at] + c];
    this.#divide(centres, 0, this.#leaves);
    this.update();
  }

  #startOf(leaf: number): number {
    return Math.floor((leaf * this.order.length) / this.#leaves);
  }

  #divide(centres: Float64Array, firstLeaf: number, leaves: number): void {
    if (leaves === 1) return;
    const start = this.#startOf(firstLeaf);
    const part = this.order.subarray(start, this.#startOf(firstLeaf + leaves));
    partitionAt(part, this.#startOf(firstLeaf + leaves / 2) - start, centres, widestAxis(part, centres));
    this.#divide(centres, firstLeaf, leaves / 2);
    this.#divide(centres, firstLeaf + leaves / 2, leaves / 2);
  }

  /** Follows vertices that have moved. */
  update(): void {
    const { vertices, triangles } = this.surface;
    const boxes = this.#boxes;
    areaNormals(this.surface, this.normals);
    for (let leaf = 0; leaf < this.#leaves; leaf++) {
      const [start, end] = [this.#startOf(leaf), this.#startOf(leaf + 1)];
      for (let c = 0; c < 3; c++) {
        let low = Infinity;
        let high = -Infinity;
        for (let at = start; at < end; at++) {
          for (let corner = 0; corner < 3; corner++) {
            const x = vertices[3 * triangles[3 * this.order[at] + corner] + c];
            if (x < low) low = x;
            if (x > high) high = x;
          }
        }
        boxes[6 * (this.#leaves + leaf) + c] = low;
        boxes[6 * (this.#leaves + leaf) + 3 + c] = high;
      }
    }
    for (let node = this.#leaves - 1; node > 0; node--) {
      for (let c = 0; c < 3; c++) {
        boxes[6 * node + c] = Math.min(boxes[12 * node + c], boxes[12 * node + 6 + c]);
        boxes[6 * node + 3 + c] = Math.max(boxes[12 * node + 3 + c], boxes[12 * node + 9 + c]);
      }
    }
  }

  /** Visits every triangle that reaches into the box, and some that are near it. */
  forTrianglesNear(box: Box, visit: (triangle: number) => void, node = 1): void {
    for (let c = 0; c < 3; c++) {
      if (this.#boxes[6 * node + c] > box.high[c] || this.#boxes[6 * node + 3 + c] < box.low[c]) return;
    }
    if (node < this.#leaves) {
      this.forTrianglesNear(box, visit, 2 * node);
      this.forTrianglesNear(box, visit, 2 * node + 1);
      return;
    }
    const leaf = node - this.#leaves;
    for (let at = this.#startOf(leaf), end = this.#startOf(leaf + 1); at < end; at++) visit(this.order[at]);
  }

  #gap(node: number, x: number, y: number, z: number): number {
    const boxes = this.#boxes;
    const at = 6 * node;
    const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
    const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
    const dz = z < boxes[at + 2] ? boxes[at + 2] - z : z > boxes[at + 5] ? z - boxes[at + 5] : 0;
    return dx * dx + dy * dy + dz * dz;
  }

  #footOn(triangle: number, x: number, y: number, z: number): Foot {
    const { vertices, triangles } = this.surface;
    this.#foot.triangle = triangle;
    return this.#foot.drop(
      vertices,
      triangles[3 * triangle],
      triangles[3 * triangle + 1],
      triangles[3 * triangle + 2],
      x,
      y,
      z,
    );
  }

  /**
   * The closest point to point `index`, valid until the next call. A good `guess` of its triangle saves time. Triangles
   * that face against the point's entry in `facing` count as farther by `handicap`, a squared distance.
   */
  closest(points: ArrayLike<number>, index: number, guess = 0, facing = this.normals, handicap = 0): Foot {
    const x = points[3 * index];
    const y = points[3 * index + 1];
    const z = points[3 * index + 2];
    const nx = handicap > 0 ? facing[3 * index] : 0;
    const ny = handicap > 0 ? facing[3 * index + 1] : 0;
    const nz = handicap > 0 ? facing[3 * index + 2] : 0;
    const { normals } = this;
    const stack = this.#stack;
    const gaps = this.#gaps;
    let winner = guess;
    let best = this.#footOn(guess, x, y, z).squared;
    if (nx * normals[3 * guess] + ny * normals[3 * guess + 1] + nz * normals[3 * guess + 2] < 0) best += handicap;
    stack[0] = 1;
    gaps[0] = 0;
    for (let top = 0; top >= 0; ) {
      const node = stack[top];
      if (gaps[top--] >= best) continue;
      if (node < this.#leaves) {
        const left = this.#gap(2 * node, x, y, z);
        const right = this.#gap(2 * node + 1, x, y, z);
        const nearer = left <= right ? 2 * node : 2 * node + 1;
        stack[++top] = nearer ^ 1;
        gaps[top] = Math.max(left, right);
        stack[++top] = nearer;
        gaps[top] = Math.min(left, right);
        continue;
      }
      for (let at = this.#startOf(node - this.#leaves), end = this.#startOf(node - this.#leaves + 1); at < end; at++) {
        const triangle = this.order[at];
        if (triangle === guess) continue;
        let score = this.#footOn(triangle, x, y, z).squared;
        if (score >= best) continue;
        if (nx * normals[3 * triangle] + ny * normals[3 * triangle + 1] + nz * normals[3 * triangle + 2] < 0)
          score += handicap;
        if (score < best) {
          best = score;
          winner = triangle;
        }
      }
    }
    return this.#footOn(winner, x, y, z);
  }
}

function widestAxis(items: Int32Array, centres: Float64Array): number {
  const widths = [0, 1, 2].map((c) => {
    let low = Infinity;
    let high = -Infinity;
    for (let at = 0; at < items.length; at++) {
      const x = centres[3 * items[at] + c];
      if (x < low) low = x;
      if (x > high) high = x;
    }
    return high - low;
  });
  return Math.max(0, widths.indexOf(Math.max(...widths)));
}

/** Hoare's selection: afterwards no item before `rank` lies beyond any from it on. */
function partitionAt(items: Int32Array, rank: number, centres: Float64Array, axis: number): void {
  for (let low = 0, high = items.length - 1; low < high; ) {
    const pivot = centres[3 * items[rank] + axis];
    let i = low;
    let j = high;
    while (i <= j) {
      while (centres[3 * items[i] + axis] < pivot) i++;
      while (centres[3 * items[j] + axis] > pivot) j--;
      if (i > j) break;
      const item = items[i];
      items[i++] = items[j];
      items[j--] = item;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}
