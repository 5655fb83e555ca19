import { addSpring, type Stiffness } from "../../numerics/minimize.ts";
import { type Corners, measureVectors, passToPoints } from "./corner-jacobians.ts";
import type { JacobianSamples } from "./jacobian-samples.ts";

/** The weight of the change of volume, beside that of the change of shape. */
const VOLUME = 0.2;

/**
 * How far the blocks are from boxes. The three vectors of a corner make a matrix F with determinant J, and its
 * distortion is d = ((|F|² / 3)^(3/2) + VOLUME · (J² + 1)) / J: Winslow's energy to the power 3/2, with a term that keeps
 * parts from shrinking. As in Garanzha et al., "Foldover-free maps in 50 lines of code", the divisor is
 * (J + √(J² + ε²)) / 2, which is positive in folds too, and becomes a barrier against them as ε falls. The energy is the
 * weighted sum of d + steepness · d³.
 */
export class Distortion {
  epsilon = 1;
  steepness = 0;
  /** The least J at the last evaluation. */
  lowest = 0;
  readonly #sampleSets: JacobianSamples[];
  /** For each vector of one set of corners: itself, the energy's slope by it, and its stiffness. */
  #vectors = new Float64Array();
  #slopes = new Float64Array();
  #springs: Stiffness = { diagonal: new Float64Array(), offDiagonal: new Float64Array() };

  constructor(sampleSets: JacobianSamples[]) {
    this.#sampleSets = sampleSets;
  }

  #reserve(size: number): void {
    if (size <= this.#vectors.length) return;
    this.#vectors = new Float64Array(2 * size);
    this.#slopes = new Float64Array(2 * size);
    this.#springs = { diagonal: new Float64Array(2 * size), offDiagonal: new Float64Array(2 * size) };
  }

  /** Returns the energy, and adds its gradient and, if asked, its stiffness. */
  evaluate(points: Float64Array, gradient: Float64Array, stiffness?: Stiffness): number {
    let sum = 0;
    this.lowest = Infinity;
    for (const corners of this.#sampleSets.flatMap(({ ofNet, ofSpline }) => [ofNet, ofSpline])) {
      this.#reserve(3 * corners.starts.length);
      measureVectors(corners, points, this.#vectors);
      sum += this.#sumCorners(corners, stiffness !== undefined);
      passToPoints(corners, this.#slopes, gradient, false);
      if (!stiffness) continue;
      passToPoints(corners, this.#springs.diagonal, stiffness.diagonal, true);
      passToPoints(corners, this.#springs.offDiagonal, stiffness.offDiagonal, true);
    }
    return sum;
  }

  #sumCorners({ groups, weights, offsets }: Corners, stiffen: boolean): number {
    const vectors = this.#vectors;
    const slopes = this.#slopes;
    const squaredEpsilon = this.epsilon * this.epsilon;
    const { steepness } = this;
    let lowest = this.lowest;
    let sum = 0;
    for (let group = 0; group < groups.length; group++) {
      const start = groups[group];
      const weight = weights[group];
      for (let corner = 0; corner < offsets.length; corner += 3) {
        const u = 3 * (start + offsets[corner]);
        const v = 3 * (start + offsets[corner + 1]);
        const w = 3 * (start + offsets[corner + 2]);
        const ux = vectors[u];
        const uy = vectors[u + 1];
        const uz = vectors[u + 2];
        const vx = vectors[v];
        const vy = vectors[v + 1];
        const vz = vectors[v + 2];
        const wx = vectors[w];
        const wy = vectors[w + 1];
        const wz = vectors[w + 2];
        const ax = vy * wz - vz * wy;
        const ay = vz * wx - vx * wz;
        const az = vx * wy - vy * wx;
        const jacobian = ux * ax + uy * ay + uz * az;
        const stretch =
          (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx + wy * wy + wz * wz) * (1 / 3);
        const root = Math.sqrt(jacobian * jacobian + squaredEpsilon);
        // For a negative J the sum J + root would cancel.
        const inverse = jacobian > 0 ? 2 / (jacobian + root) : (2 * (root - jacobian)) / squaredEpsilon;
        const length = Math.sqrt(stretch);
        const distortion = inverse * (length * stretch + VOLUME * (jacobian * jacobian + 1));
        const excess = steepness * distortion * distortion;
        const slope = weight * (1 + 3 * excess);
        const byEdge = slope * inverse * length;
        const byJacobian = slope * (2 * VOLUME * inverse * jacobian - distortion / root);
        sum += weight * distortion * (1 + excess);
        if (jacobian < lowest) lowest = jacobian;
        slopes[u] += byEdge * ux + byJacobian * ax;
        slopes[u + 1] += byEdge * uy + byJacobian * ay;
        slopes[u + 2] += byEdge * uz + byJacobian * az;
        slopes[v] += byEdge * vx + byJacobian * (wy * uz - wz * uy);
        slopes[v + 1] += byEdge * vy + byJacobian * (wz * ux - wx * uz);
        slopes[v + 2] += byEdge * vz + byJacobian * (wx * uy - wy * ux);
        slopes[w] += byEdge * wx + byJacobian * (uy * vz - uz * vy);
        slopes[w + 1] += byEdge * wy + byJacobian * (uz * vx - ux * vz);
        slopes[w + 2] += byEdge * wz + byJacobian * (ux * vy - uy * vx);
        if (!stiffen) continue;
        const steep = (distortion * (slope * (1 + jacobian / root) + 6 * weight * excess)) / (root * root);
        addSpring(this.#springs, u, byEdge, steep, ax, ay, az);
        addSpring(this.#springs, v, byEdge, steep, wy * uz - wz * uy, wz * ux - wx * uz, wx * uy - wy * ux);
        addSpring(this.#springs, w, byEdge, steep, uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
      }
    }
    this.lowest = lowest;
    return sum;
  }
}
