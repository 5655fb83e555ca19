import { InputError } from "../../base/errors.ts";
import { checkCount, MAX_FACE_CORNERS, MAX_TRIANGLES, MAX_VERTICES } from "./limits.ts";

/** The vertices and faces of a file, in its own order. */
export interface Polygons {
  vertices: Float64Array;
  /** The vertices of each face in turn. */
  corners: Int32Array;
  /** Where each face ends in `corners`. */
  ends: Int32Array;
}

/** Gathers polygons as a reader meets them, and holds the limits. */
export class PolygonList {
  readonly #coordinates: number[] = [];
  readonly #corners: number[] = [];
  readonly #ends: number[] = [];

  get vertexCount(): number {
    return this.#coordinates.length / 3;
  }

  addVertex(x: number, y: number, z: number): void {
    checkCount(this.vertexCount + 1, MAX_VERTICES, "vertices");
    this.#coordinates.push(x, y, z);
  }

  addCorner(vertex: number): void {
    const face = this.#ends.length;
    if (this.#corners.push(vertex) - (this.#ends[face - 1] ?? 0) <= MAX_FACE_CORNERS) return;
    throw new InputError(`face ${face + 1} has more than the limit of ${MAX_FACE_CORNERS} corners. Triangulate it`);
  }

  /** Points and lines, which some files list among the faces, are passed over. */
  endFace(): void {
    const start = this.#ends.at(-1) ?? 0;
    if (this.#corners.length - start < 3) this.#corners.length = start;
    else this.#ends.push(this.#corners.length);
    checkCount(this.#corners.length - 2 * this.#ends.length, MAX_TRIANGLES, "triangles");
  }

  finish(): Polygons {
    return {
      vertices: new Float64Array(this.#coordinates),
      corners: new Int32Array(this.#corners),
      ends: new Int32Array(this.#ends),
    };
  }
}
