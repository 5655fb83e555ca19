import { boundingBox } from "../../../geometry/primitives/box.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Skin } from "../grid/skin.ts";

/** Tells whether points are in a body, by counting the triangles above them. Those are kept in bins over x and y. */
export class Interior {
  readonly #skin: Skin;
  readonly #low: Vector;
  readonly #scales: number[];
  readonly #side: number;
  readonly #starts: Int32Array;
  readonly #items: Int32Array;

  constructor(skin: Skin) {
    const { vertices, triangles, bodyOf } = skin;
    const { low, high } = boundingBox(vertices);
    // Long triangles fill many bins, so there are far fewer bins than triangles.
    const side = Math.ceil(Math.cbrt(bodyOf.length));
    this.#skin = skin;
    this.#low = low;
    this.#side = side;
    this.#scales = [0, 1].map((axis) => side / (high[axis] - low[axis]));
    const starts = new Int32Array(side * side + 2);
    const visit = (note: (bin: number, triangle: number) => void): void => {
      for (let triangle = 0; triangle < bodyOf.length; triangle++) {
        let [left, right, front, back] = [side, 0, side, 0];
        for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
          const x = this.#binOf(vertices[3 * triangles[corner]], 0);
          const y = this.#binOf(vertices[3 * triangles[corner] + 1], 1);
          left = Math.min(left, x);
          right = Math.max(right, x);
          front = Math.min(front, y);
          back = Math.max(back, y);
        }
        for (let x = left; x <= right; x++) for (let y = front; y <= back; y++) note(x * side + y, triangle);
      }
    };
    visit((bin) => starts[bin + 2]++);
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
    const items = new Int32Array(starts[starts.length - 1]);
    visit((bin, triangle) => {
      items[starts[bin + 1]++] = triangle;
    });
    this.#starts = starts;
    this.#items = items;
  }

  #binOf(place: number, axis: number): number {
    return Math.max(0, Math.min(this.#side - 1, Math.floor((place - this.#low[axis]) * this.#scales[axis])));
  }

  contains(body: number, point: Vector): boolean {
    const { vertices, triangles, bodyOf, size } = this.#skin;
    // Off the round numbers, where the ray would meet an edge.
    const x = point[0] + 3.1415e-12 * size;
    const y = point[1] + 1.7321e-12 * size;
    const bin = this.#binOf(x, 0) * this.#side + this.#binOf(y, 1);
    let winding = 0;
    for (let item = this.#starts[bin]; item < this.#starts[bin + 1]; item++) {
      const triangle = this.#items[item];
      if (bodyOf[triangle] !== body) continue;
      const a = 3 * triangles[3 * triangle];
      const b = 3 * triangles[3 * triangle + 1];
      const c = 3 * triangles[3 * triangle + 2];
      const ab = (vertices[a] - x) * (vertices[b + 1] - y) - (vertices[a + 1] - y) * (vertices[b] - x);
      const bc = (vertices[b] - x) * (vertices[c + 1] - y) - (vertices[b + 1] - y) * (vertices[c] - x);
      if (ab * bc <= 0) continue;
      const ca = (vertices[c] - x) * (vertices[a + 1] - y) - (vertices[c + 1] - y) * (vertices[a] - x);
      if (ab * ca <= 0) continue;
      const height = (bc * vertices[a + 2] + ca * vertices[b + 2] + ab * vertices[c + 2]) / (ab + bc + ca);
      if (height > point[2]) winding += Math.sign(ab);
    }
    return winding > 0;
  }
}
