import { InputError } from "../../../base/errors.ts";
import type { Field } from "../../../base/field.ts";
import { mapTriple } from "../../../base/triple.ts";
import { alongAllAxes, placeMap, trimmedMap } from "../../../numerics/kernels/linear-map.ts";
import type { ScalarEquation, ScalarLoading } from "../../scalar-system.ts";
import { embedding } from "../plan/embedding.ts";
import { layoutsOf, type Plan, partOf } from "../plan/plan.ts";
import { matrixBytesOf } from "../plan/size.ts";
import { Vectors } from "../plan/vectors.ts";
import { DiffusionSystem } from "./diffusion-system.ts";

/** The two meshes seldom agree more closely than this. */
const COARSE_SOLVE = { tolerance: 1e-5, maxIterations: 200 };

/** A field that depends on a solution is tied to that solution's mesh. */
function servesOnAnyMesh({ diffusion, films, mass }: ScalarEquation, loading: ScalarLoading): boolean {
  const { source, fluxes, ambients, values } = loading;
  const onFaces = [...films, ...fluxes].map(({ field }) => field);
  const fields: Field[] = [...diffusion.flat(), ...onFaces, ...source, ...ambients, ...values];
  return !mass && fields.every(({ state }) => !state);
}

/** Solves a system from the solution on its plan's coarser mesh, which spares up to half of the iterations. */
export class NestedIteration {
  readonly #fine: DiffusionSystem;
  readonly #storageBytes: number;
  #coarse?: NestedIteration;

  /** `storageBytes` is what the matrices of all the meshes may take. */
  constructor(fine: DiffusionSystem, storageBytes: number) {
    this.#fine = fine;
    this.#storageBytes = storageBytes;
  }

  /** Straight after `impose`: what the system's `solve` may take for a head start. */
  headStart(loading: ScalarLoading): (() => void) | undefined {
    const { workspace, equation } = this.#fine;
    const { coarse: plan } = workspace.plan;
    if (!plan || workspace.pieces.length > 0 || !servesOnAnyMesh(equation, loading)) return undefined;
    this.#coarse ??= this.#openOn(plan);
    const coarse = this.#coarse.#fine;
    coarse.impose(loading);
    try {
      coarse.solve(COARSE_SOLVE, this.#coarse.headStart(loading));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    return () => this.#prolong(coarse);
  }

  #openOn(plan: Plan): NestedIteration {
    const { workspace, equation } = this.#fine;
    const bytes = Math.max(0, this.#storageBytes - matrixBytesOf(workspace.plan));
    const own = { plan, layouts: layoutsOf(plan), vectors: new Vectors(workspace.team, plan), warnings: [] };
    const method = workspace.method === "bezier" ? "gauss" : workspace.method;
    return new NestedIteration(new DiffusionSystem({ ...workspace, ...own, method }, equation, bytes), bytes);
  }

  /** Writes the coarse solution to the free unknowns. */
  #prolong(coarse: DiffusionSystem): void {
    const { workspace, rise, level } = this.#fine;
    const { team, layouts, plan, vectors } = workspace;
    team.frame(() => {
      const guess = vectors.create();
      team.each(layouts.length, (patch) => {
        const [from, to] = [coarse.workspace.layouts[patch], layouts[patch]];
        const maps = mapTriple(to.axes, (axis, at) =>
          placeMap(team.scratch, trimmedMap(to.sizes[at], from.sizes[at], embedding(from.axes[at], axis))),
        );
        const values = team.scratch.copyOf(partOf(coarse.rise, from));
        for (let at = 0; at < values.length; at++) values[at] += coarse.level - level;
        partOf(guess, to).set(alongAllAxes(team, maps, values, [0, 1, 2]));
      });
      team.each(1, () => {
        // Glued patches need agree on their knots only to a few decimals.
        const { starts, items } = plan.copies;
        for (let group = 0; group + 1 < starts.length; group++) {
          for (let item = starts[group] + 1; item < starts[group + 1]; item++)
            guess[items[item]] = guess[items[starts[group]]];
        }
        for (const place of plan.fixed) guess[place] = rise[place];
      });
      vectors.copy(rise, guess);
    });
  }
}
