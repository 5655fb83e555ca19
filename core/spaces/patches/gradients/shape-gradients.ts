import type { Field } from "../../../base/field.ts";
import { ONE, productOf, unchecked, ZERO } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import { type Model, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { solveBandedTransposed } from "../../../numerics/linear/banded.ts";
import type { FaceField, Flux, ScalarLoading } from "../../scalar-system.ts";
import type { Functional, Solved, SolveRequest, SolverSettings } from "../../solve-request.ts";
import { collocateFaces, isInterpolated } from "../assembly/collocation.ts";
import { assembleFaceLoads, gridOnFace, weighOnFace } from "../assembly/faces.ts";
import { forEachHeld } from "../assembly/holding.ts";
import { checkedOnly } from "../assembly/piece-rule.ts";
import { hostOf, type Workspace } from "../assembly/workspace.ts";
import type { DiffusionSystem } from "../diffusion/diffusion-system.ts";
import { smoothMaxSlopes } from "../evaluation/smooth-max.ts";
import { ownersOf } from "../plan/plan.ts";
import { bodySums, differenceStep, faceSums, gradientsFrom, type TermOnGrid, volumeSums } from "./sums.ts";
import { bodyTerm, type Exchange, faceTerm, fixedTerm, type Lagrangian, type State } from "./terms.ts";

/**
 * For each held face, the slopes by its values at the Greville points. The last face to name an unknown has set it.
 * Call straight after the adjoint's solve.
 */
function collocationPulls(system: DiffusionSystem, held: FaceField[], load: Float64Array): Float64Array[] {
  const { workspace } = system;
  if (held.every(({ field }) => field.constant !== undefined)) return [];
  const collocated = collocateFaces(workspace, held);
  const [pulls] = workspace.team.map(1, () => {
    const owners = ownersOf(workspace.plan);
    const reactions = system.reactions(load, owners);
    const all = collocated.map(({ values }) => new Float64Array(values.length));
    for (const [index, { face, field }] of [...held.entries()].reverse()) {
      const [own, host] = [all[index], collocated[index].face];
      forEachHeld(workspace, face, (place, at) => {
        own[at] = -(reactions.get(owners[place]) ?? 0);
        reactions.delete(owners[place]);
      });
      if (!isInterpolated(field, collocated[index])) continue;
      const [a, b] = tangentAxesOf(host).map((direction) => workspace.layouts[patchOf(host)].axes[direction]);
      for (let j = 0; j < b.size; j++) solveBandedTransposed(a.collocation, a.degree, own, j * a.size, 1);
      for (let i = 0; i < a.size; i++) solveBandedTransposed(b.collocation, b.degree, own, i, a.size);
    }
    return all;
  });
  return pulls;
}

interface Adjoint {
  functional: Lagrangian;
  /** One for each held face, in the equation's order. */
  pulls: Float64Array[];
}

/** For the field of each flux that keeps its total, the mean of each adjoint over its faces. */
function adjointMeans(workspace: Workspace, fluxes: Flux[], functionals: Lagrangian[]): Map<Field, number[]> {
  const totals = new Set(fluxes.filter(({ total }) => total).map(({ field }) => field));
  const meansUnder = (shared: Field): number[] => {
    const faces = fluxes.filter(({ field }) => field === shared).map(({ face }) => ({ face, field: ONE }));
    const areas = assembleFaceLoads(workspace, faces);
    const area = totalOf(areas.map(({ values }) => totalOf(values)));
    return functionals.map(({ adjoint }) => totalOf(areas.map((own) => weighOnFace(workspace, own, adjoint))) / area);
  };
  return new Map([...totals].map((field) => [field, meansUnder(field)]));
}

/** Derivatives by the control points, by the adjoint method, on the matrix and preconditioner of the solve. */
export class ShapeGradients {
  readonly #system: DiffusionSystem;
  readonly #model: Model;
  /** Made when first needed, and kept for further problems. */
  readonly #vectors = new Map<string, Float64Array>();

  constructor(system: DiffusionSystem, model: Model) {
    this.#system = system;
    this.#model = model;
  }

  /** Call straight after the solve. */
  of(loading: ScalarLoading, options: SolveRequest): Solved["gradients"] {
    const { workspace, equation } = this.#system;
    // The energy comes first, while the product of the solution is still there. The volume is last, and has no adjoint.
    const objectives = [...new Set(options.gradients)].sort();
    const held = equation.held.map((face, index) => ({ face, field: loading.values[index] }));
    const adjoints = objectives.flatMap((objective) =>
      objective === "volume" ? [] : this.#adjointOf(objective, held, options),
    );
    // A high power of the field needs all of Gauss's points.
    const inBodies: Workspace = objectives.includes("smoothMax") ? { ...workspace, method: "gauss" } : workspace;
    const sums = [
      ...(adjoints.length > 0 ? this.#adjointSums(inBodies, loading, held, adjoints) : []),
      ...(objectives.includes("volume") ? volumeSums(workspace, this.#model, adjoints.length) : []),
    ];
    const gradients = gradientsFrom(workspace, this.#model, sums, objectives.length);
    return Object.fromEntries(objectives.map((objective, index) => [objective, gradients[index]]));
  }

  #vector(name: string): Float64Array {
    const vector = this.#vectors.get(name) ?? this.#system.workspace.vectors.create();
    this.#vectors.set(name, vector);
    return vector;
  }

  /** Writes the objective's slopes by the solution's coefficients to `load`. */
  #linearize(objective: Exclude<Functional, "volume">, load: Float64Array): Omit<Lagrangian, "adjoint"> {
    const system = this.#system;
    const { workspace, volumes, rise } = system;
    if (objective === "smoothMax") return { density: smoothMaxSlopes(workspace, rise, load), energy: 0 };
    if (objective === "energy") {
      system.energySlopes(load);
      return { energy: 1 };
    }
    const share = 1 / system.total(volumes);
    workspace.vectors.combine(load, workspace.vectors.clear(load), share, volumes);
    const mean = workspace.vectors.dot(load, rise);
    return { density: (value) => share * (value - mean), energy: 0 };
  }

  #adjointOf(objective: Exclude<Functional, "volume">, held: FaceField[], options: SolverSettings): Adjoint {
    const [load, adjoint] = [this.#vector("load"), this.#vector(objective)];
    const functional = { ...this.#linearize(objective, load), adjoint };
    this.#system.solveAdjoint(load, adjoint, options);
    return { functional, pulls: collocationPulls(this.#system, held, load) };
  }

  #adjointSums(inBodies: Workspace, loading: ScalarLoading, held: FaceField[], adjoints: Adjoint[]): TermOnGrid[] {
    const { workspace, equation, rise, level } = this.#system;
    const functionals = adjoints.map(({ functional }) => functional);
    const states = this.#model.patches.map(
      (patch): State => ({ workspace, rise, level, functionals, step: differenceStep(patch) }),
    );
    const bodies = equation.diffusion.flatMap((diffusion, patch) => {
      const term = bodyTerm(states[patch], patch, unchecked(diffusion as Field), unchecked(loading.source[patch]));
      return bodySums(inBodies, patch, term);
    });
    const values = held.flatMap(({ face, field }, index) => {
      if (field.constant !== undefined) return [];
      const host = hostOf(workspace, face);
      const patch = patchOf(host);
      const grid = gridOnFace(host, (axis) => workspace.layouts[patch].axes[axis].greville);
      const pulls = adjoints.map((adjoint) => adjoint.pulls[index]);
      return { patch, term: fixedTerm(states[patch], host, unchecked(field), pulls), grid, weights: grid };
    });
    const faces = this.#exchanges(loading, functionals).flatMap((exchange) => {
      const face = hostOf(workspace, exchange.face);
      // A formula need not hold outside its piece.
      const [inflow, coefficient] = [exchange.inflow, exchange.coefficient].map((field) =>
        face === exchange.face ? unchecked(field) : checkedOnly(unchecked(field), () => false, 0),
      );
      const term = faceTerm(states[patchOf(face)], { ...exchange, face, inflow, coefficient });
      return faceSums(workspace, exchange.face, term);
    });
    return [...bodies, ...values, ...faces];
  }

  #exchanges({ fluxes, ambients }: ScalarLoading, functionals: Lagrangian[]): Exchange[] {
    const { workspace, equation, contact } = this.#system;
    const means = adjointMeans(workspace, fluxes, functionals);
    return [
      ...fluxes.map(({ face, field }) => ({ face, inflow: field, coefficient: ZERO, means: means.get(field) })),
      ...equation.films.map(({ face, field }, index) => ({
        face,
        inflow: productOf(field, ambients[index]),
        coefficient: field,
      })),
      ...contact.joints.map(({ faces, field, places }) => ({
        face: faces[0],
        inflow: ZERO,
        coefficient: field,
        partners: places,
      })),
    ];
  }
}
