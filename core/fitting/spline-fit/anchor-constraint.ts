import { basisCount } from "../../geometry/splines/knots.ts";
import type { Stiffness } from "../../numerics/minimize.ts";
import type { QuadNet } from "../template/control-nets.ts";

/** The RMS distance of the nodes from their anchors that costs as much as half a unit of distortion. */
const SLACK = 0.03;

/** Weak springs that keep the boundary's nodes near their anchors, so that a face means the same on every member. */
export class AnchorConstraint {
  /** Where the nodes' coordinates are kept, and what they were at first. */
  readonly #held: number[];
  readonly #anchors: number[];
  readonly #strength: number;

  constructor(quads: QuadNet[], points: Float64Array) {
    const nodes = new Set(
      quads.flatMap(({ axes, ids }) => {
        const columns = basisCount(axes[0]);
        return [0, columns - 1, ids.length - columns, ids.length - 1].map((at) => ids[at]);
      }),
    );
    this.#held = [...nodes].flatMap((id) => [3 * id, 3 * id + 1, 3 * id + 2]);
    this.#anchors = this.#held.map((at) => points[at]);
    this.#strength = 1 / (SLACK * SLACK * nodes.size);
  }

  /** Returns the energy, and adds its gradient and, if asked, its stiffness. */
  evaluate(points: Float64Array, gradient: Float64Array, stiffness?: Stiffness): number {
    let sum = 0;
    for (const [index, at] of this.#held.entries()) {
      const gap = points[at] - this.#anchors[index];
      sum += (this.#strength * gap * gap) / 2;
      gradient[at] += this.#strength * gap;
      if (stiffness) stiffness.diagonal[at] += this.#strength;
    }
    return sum;
  }
}
