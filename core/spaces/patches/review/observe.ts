import type { ScalarEquation, ScalarSystem } from "../../scalar-system.ts";
import type { VectorEquation, VectorSystem } from "../../vector-system.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { type Datum, type Review, scalarData, vectorData } from "./review.ts";
import { warnOfUnresolved } from "./unresolved.ts";

/** Is shown what a physics reports. Its calls are team calls. */
export interface Observer {
  /** The data of a history's first step, which hold its initial state. */
  start(data: Datum[]): void;
  review(workspace: Workspace, review: Review): void;
}

/** Gives a space's systems their `review`. With no observer the mesh is the user's, and is only warned of. */
export class Reviewer {
  readonly #workspace: Workspace;
  readonly #observer?: Observer;
  #started = false;
  #warned = false;

  constructor(workspace: Workspace, observer?: Observer) {
    this.#workspace = workspace;
    this.#observer = observer;
  }

  scalar<System extends ScalarSystem>(system: System, equation: ScalarEquation): System {
    const [workspace, observer] = [this.#workspace, this.#observer];
    const solve = system.solve.bind(system);
    if (observer && equation.mass && !this.#started) {
      system.solve = (loading, request) => {
        if (!this.#started) observer.start(scalarData(workspace, equation, loading));
        this.#started = true;
        return solve(loading, request);
      };
    }
    system.review = (loading, field): void => {
      const data = scalarData(workspace, equation, loading);
      if (observer) observer.review(workspace, { data, components: [field], stiffness: equation.diffusion });
      else this.#warn(data, equation.mass !== undefined);
    };
    return system;
  }

  vector<System extends VectorSystem>(system: System, equation: VectorEquation): System {
    const [workspace, observer] = [this.#workspace, this.#observer];
    system.review = (loading, field, inertia): void =>
      workspace.team.frame(() => {
        const data = vectorData(workspace, equation, loading);
        if (!observer) return this.#warn(data, inertia !== undefined);
        const product = system.vectors.create();
        system.stiffness.apply(field, product);
        const form = system.vectors.dot(field, product);
        observer.review(workspace, { data, components: system.componentsOf(field), stiffness: equation.mu, form });
      });
    return system;
  }

  /** Of a series of fields, as of a history or of modes, the first stands for all. */
  #warn(data: Datum[], series: boolean): void {
    if (data.length > 0 && !(series && this.#warned)) warnOfUnresolved(this.#workspace, data);
    this.#warned = true;
  }
}
