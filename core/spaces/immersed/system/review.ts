import type { Field } from "../../../base/field.ts";
import type { Mesh } from "../integration/sampler.ts";
import { sumOverLeaves } from "../integration/sampler.ts";
import type { Form, Load } from "./form.ts";
import { Indicators } from "./indicators.ts";

/** A field that varies by less than this share of its values is uniform, but for rounding. */
const LEAST_VARIATION = 1e-6;

/** Where the reported fields of one mesh are in error, as shares of their energies. */
export class Review {
  /** The worst field's. */
  error = 0;
  /** For each leaf, the worst field's. */
  readonly shares: Float64Array;
  readonly #mesh: Mesh;

  constructor(mesh: Mesh) {
    this.#mesh = mesh;
    this.shares = new Float64Array(mesh.basis.leaves.length);
  }

  clear(): void {
    this.error = 0;
    this.shares.fill(0);
  }

  /** A team call. */
  add(form: Form, load: Load, field: Float64Array, energy: number, inertia?: Field[]): void {
    const { team, tree } = this.#mesh;
    const { shares } = this;
    team.frame(() => {
      const squares = team.allocate(shares.length);
      const [total, size] = sumOverLeaves(this.#mesh, 2, (sampler, sums) => {
        const indicators = new Indicators(sampler, form, load, field, inertia);
        return () => {
          squares[sampler.leaf] = indicators.estimate();
          sums[0] += squares[sampler.leaf];
          sums[1] += indicators.size();
        };
      });
      const scale = Math.max(2 * energy, size * (LEAST_VARIATION / tree.grid.skin.size) ** 2);
      if (scale === 0) return;
      this.error = Math.max(this.error, total / scale);
      for (let leaf = 0; leaf < shares.length; leaf++) shares[leaf] = Math.max(shares[leaf], squares[leaf] / scale);
    });
  }
}
