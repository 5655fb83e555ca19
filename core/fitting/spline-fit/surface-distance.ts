import type { Foot } from "../../geometry/surfaces/triangle.ts";
import { TriangleTree } from "../../geometry/surfaces/triangle-tree.ts";
import { addSpring, type Stiffness } from "../../numerics/minimize.ts";
import { BoundaryMesh } from "../template/boundary-nets.ts";
import type { QuadNet } from "../template/control-nets.ts";
import { type PointCloud, spreadPoints } from "./point-cloud.ts";

/** How hard it is to slide along the surface within one round, beside leaving it. */
const FRICTION = 0.01;
/** Beyond this distance a point pulls with the cube of its distance, so that tips and fins are not given up. */
const FAR = 0.004;
/** A part of the surface that faces the other way, as the next finger does, counts as this much farther. */
const HANDICAP = 0.005 ** 2;

/**
 * The mean squared distance from the volume's boundary to the surface, and back. `match` finds the closest points, and
 * until the next match each sample of the boundary feels a quadratic that lets it slide in the tangent planes there.
 */
export class SurfaceDistance {
  readonly #surface: TriangleTree;
  readonly #cloud: PointCloud;
  readonly #boundary: BoundaryMesh;
  readonly #boundaryTree: TriangleTree;
  /** The closest triangles at the last match, for the samples and for the cloud. */
  readonly #onSurface: Int32Array;
  readonly #onSkin: Int32Array;
  /** For each sample: where it was at the match, and the quadratic's slope and second derivative there. */
  readonly #origins: Float64Array;
  readonly #slopes: Float64Array;
  readonly #springs: Stiffness;
  readonly #triples: Float64Array;
  /** For each quad, the share of the pull that it still feels. */
  readonly grips: Float64Array;

  constructor(surface: TriangleTree, quads: QuadNet[], points: Float64Array) {
    this.#surface = surface;
    this.grips = new Float64Array(quads.length).fill(1);
    this.#boundary = new BoundaryMesh(quads).follow(points);
    this.#boundaryTree = new TriangleTree(this.#boundary);
    const samples = this.#boundary.shares.length;
    this.#cloud = spreadPoints(surface, Math.ceil(samples / 2));
    this.#onSurface = new Int32Array(samples);
    this.#onSkin = new Int32Array(this.#cloud.points.length / 3);
    const triples = (): Float64Array => new Float64Array(3 * samples);
    this.#origins = triples();
    this.#slopes = triples();
    this.#triples = triples();
    this.#springs = { diagonal: triples(), offDiagonal: triples() };
  }

  match(points: Float64Array, strength: number): void {
    const { vertices, triangles, shares } = this.#boundary.follow(points);
    this.#boundaryTree.update();
    this.#origins.set(vertices);
    for (const array of [this.#slopes, this.#springs.diagonal, this.#springs.offDiagonal]) array.fill(0);
    const normals = this.#sampleNormals();
    for (let sample = 0; sample < shares.length; sample++) {
      const foot = this.#surface.closest(vertices, sample, this.#onSurface[sample], normals, HANDICAP);
      this.#onSurface[sample] = foot.triangle;
      this.#pull(sample, foot, strength * shares[sample], 1);
    }
    const weight = strength / this.#onSkin.length;
    for (let point = 0; point < this.#onSkin.length; point++) {
      const foot = this.#boundaryTree.closest(
        this.#cloud.points,
        point,
        this.#onSkin[point],
        this.#cloud.normals,
        HANDICAP,
      );
      this.#onSkin[point] = foot.triangle;
      this.#pull(triangles[3 * foot.triangle], foot, weight * (1 - foot.s - foot.t), -1);
      this.#pull(triangles[3 * foot.triangle + 1], foot, weight * foot.s, -1);
      this.#pull(triangles[3 * foot.triangle + 2], foot, weight * foot.t, -1);
    }
  }

  #sampleNormals(): Float64Array {
    const { triangles } = this.#boundary;
    const { normals } = this.#boundaryTree;
    const sums = this.#triples.fill(0);
    for (let at = 0; at < triangles.length; at++)
      for (let c = 0; c < 3; c++) sums[3 * triangles[at] + c] += normals[at - (at % 3) + c];
    return sums;
  }

  /** Ties a sample by a spring that would close a gap. `sign` is 1 where the gap points from the surface to the boundary. */
  #pull(sample: number, { dx, dy, dz, squared }: Foot, share: number, sign: number): void {
    const at = 3 * sample;
    const far = squared / (FAR * FAR);
    const weight = share * (1 + far) * this.grips[this.#boundary.quadOf[sample]];
    const along = weight / (squared + 1e-40);
    const friction = weight * (FRICTION + (0.3 * far) / (1 + far));
    this.#slopes[at] += sign * weight * dx;
    this.#slopes[at + 1] += sign * weight * dy;
    this.#slopes[at + 2] += sign * weight * dz;
    addSpring(this.#springs, at, friction, along, dx, dy, dz);
  }

  /** Returns the change of the energy since the match, and adds its gradient and, if asked, its stiffness. */
  evaluate(points: Float64Array, gradient: Float64Array, stiffness?: Stiffness): number {
    const { vertices } = this.#boundary.follow(points);
    const { diagonal, offDiagonal } = this.#springs;
    const [origins, slopes, forces] = [this.#origins, this.#slopes, this.#triples];
    let sum = 0;
    for (let at = 0; at < vertices.length; at += 3) {
      const x = vertices[at] - origins[at];
      const y = vertices[at + 1] - origins[at + 1];
      const z = vertices[at + 2] - origins[at + 2];
      forces[at] = slopes[at] + diagonal[at] * x + offDiagonal[at + 2] * y + offDiagonal[at + 1] * z;
      forces[at + 1] = slopes[at + 1] + offDiagonal[at + 2] * x + diagonal[at + 1] * y + offDiagonal[at] * z;
      forces[at + 2] = slopes[at + 2] + offDiagonal[at + 1] * x + offDiagonal[at] * y + diagonal[at + 2] * z;
      sum +=
        x * (forces[at] + slopes[at]) + y * (forces[at + 1] + slopes[at + 1]) + z * (forces[at + 2] + slopes[at + 2]);
    }
    this.#boundary.pullBack(forces, gradient);
    if (stiffness) {
      this.#boundary.pullBack(diagonal, stiffness.diagonal, "squares");
      this.#boundary.pullBack(offDiagonal, stiffness.offDiagonal, "squares");
    }
    return sum / 2;
  }
}
