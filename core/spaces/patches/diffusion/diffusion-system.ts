import { ONE, productOf } from "../../../base/field.ts";
import { patchOf } from "../../../geometry/splines/model.ts";
import {
  ConjugateGradients,
  type Convergence,
  type RoughOperator,
  type Stopping,
} from "../../../numerics/linear/conjugate-gradients.ts";
import { overChunks } from "../../../numerics/threads/chunks.ts";
import type { ScalarEquation, ScalarLoading } from "../../scalar-system.ts";
import { Floating } from "../../scalar-system.ts";
import type { SolverSettings } from "../../solve-request.ts";
import { discretizationError, LOOSEST_TOLERANCE } from "../assembly/adapt.ts";
import { collocateFaces, imposeFaces } from "../assembly/collocation.ts";
import {
  addFaceLoads,
  assembleFaceLoads,
  assembleFaceMasses,
  type FaceArray,
  forEachMassEntry,
  totalOf,
} from "../assembly/faces.ts";
import { diffusionIntegrand } from "../assembly/integrands.ts";
import { assembleLoads } from "../assembly/load.ts";
import { StencilMatrix } from "../assembly/matrix.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { End, partOf } from "../plan/plan.ts";
import { Preconditioner } from "../preconditioner/preconditioner.ts";

/** An adjoint only weighs the terms of a derivative, which needs fewer digits than a solution. */
const ADJOINT_TOLERANCE = { tightest: 1e-8, loosest: 1e-6, ofSolution: 100 };
const DEFAULT_MAX_ITERATIONS = 5000;
/** Where no tolerance is given, a residual that rounding keeps from falling further must be at least this small. */
const ROUNDING_RESIDUAL = 1e-7;

function checkAnchored({ plan }: Workspace, conductances: number[]): void {
  const anchored = new Set<number>();
  conductances.forEach((conductance, face) => {
    if (conductance > 0 || plan.ends[face] === End.fixed) anchored.add(plan.parts[patchOf(face)]);
  });
  const loose = plan.parts.findIndex((part) => !anchored.has(part));
  if (loose < 0) return;
  throw new Floating(plan.parts.some((part) => part > 0) ? `the connected part with patch ${loose}` : "the body");
}

/** A scalar equation on patches. The plan's fixed faces are the equation's held ones. */
export class DiffusionSystem {
  readonly workspace: Workspace;
  readonly equation: ScalarEquation;
  readonly matrix: StencilMatrix;
  /** ∫ Nᵢ. */
  readonly volumes: Float64Array;
  /** The load on `rise`. */
  readonly load: Float64Array;
  /** The solution less `level`. Solving for this keeps the tolerance and the rounding free of the scale's zero. */
  readonly rise: Float64Array;
  level = 0;
  /** Of the last loading: ∫ source, and ∫ inflow Nᵢ on the faces with a flux or a film. */
  supplied = 0;
  inflows: FaceArray[] = [];
  /** ∫ h Nᵢ and ∫ h Nᵢ Nⱼ on the faces with a film. */
  readonly films: FaceArray[];
  readonly #filmMasses: FaceArray[];
  /** ∫ h on every face. */
  readonly #conductances: number[];
  /** ∫ mass Nᵢ. */
  readonly #capacities?: Float64Array;
  readonly #rough?: RoughOperator;
  #solver?: ConjugateGradients;

  constructor(workspace: Workspace, equation: ScalarEquation, storageBytes: number) {
    this.workspace = workspace;
    this.equation = equation;
    this.films = assembleFaceLoads(workspace, equation.films);
    this.#conductances = Array<number>(workspace.plan.ends.length).fill(0);
    for (const { face, values } of this.films) this.#conductances[face] += totalOf(values);
    if (equation.mass) {
      this.#capacities = workspace.vectors.create();
      assembleLoads({ ...workspace, method: "gauss" }, [equation.mass], [this.#capacities]);
    } else checkAnchored(workspace, this.#conductances);
    this.#filmMasses = assembleFaceMasses(workspace, equation.films);
    const matrixOn = (own: Workspace, bytes: number): StencilMatrix =>
      new StencilMatrix(own, equation, this.#filmMasses, bytes);
    if (workspace.method === "lookup" && workspace.plan.unstorable) {
      this.#rough = {
        matrix: matrixOn({ ...workspace, harmlessError: LOOSEST_TOLERANCE }, storageBytes),
        error: LOOSEST_TOLERANCE,
      };
    }
    this.matrix = matrixOn(workspace, this.#rough ? 0 : storageBytes);
    [this.volumes, this.load, this.rise] = [0, 1, 2].map(() => workspace.vectors.create());
  }

  /** Assembles the load, and starts `rise` from the held values. */
  impose({ source, fluxes, ambients, values }: ScalarLoading): void {
    const { workspace, volumes, load, equation } = this;
    const { vectors } = workspace;
    const fixed = collocateFaces(
      workspace,
      equation.held.map((face, index) => ({ face, field: values[index] })),
    );
    let [lowest, highest] = [Infinity, -Infinity];
    for (const face of fixed) {
      for (const value of face.values) [lowest, highest] = [Math.min(lowest, value), Math.max(highest, value)];
    }
    this.level = fixed.length > 0 ? (lowest + highest) / 2 : 0;
    imposeFaces(workspace, fixed, this.level, this.rise, load);
    const [ones, { constant }] = [source.map(() => ONE), source[0]];
    if (constant !== undefined && source.every((field) => field.constant === constant)) {
      assembleLoads(workspace, [ones], [volumes]);
      vectors.combine(load, vectors.clear(load), constant, volumes);
    } else
      assembleLoads(equation.mass ? { ...workspace, method: "gauss" } : workspace, [ones, source], [volumes, load]);
    this.supplied = this.total(load);
    const drawn = equation.films.map(({ face, field }, index) => ({ face, field: productOf(field, ambients[index]) }));
    this.inflows = assembleFaceLoads(workspace, [...fluxes, ...drawn]);
    addFaceLoads(workspace, load, this.inflows);
    if (fixed.length === 0) {
      this.level =
        this.total(load) / (totalOf(this.#conductances) + (this.#capacities ? this.total(this.#capacities) : 0));
    }
    this.#shiftLoad(-this.level);
  }

  solve(settings: SolverSettings): Convergence {
    return this.#conjugateGradients().solve(this.load, this.rise, this.#stopping(settings));
  }

  /** Solves for another load, with the fixed unknowns at zero. `product` then belongs to that solution. */
  solveAdjoint(load: Float64Array, adjoint: Float64Array, settings: SolverSettings): void {
    const stopping = this.#stopping(settings);
    const { tightest, loosest, ofSolution } = ADJOINT_TOLERANCE;
    const tolerance = Math.max(tightest, stopping.tolerance, Math.min(loosest, ofSolution * stopping.tolerance));
    const relaxed = { ...stopping, tolerance, acceptable: Math.max(tolerance, ROUNDING_RESIDUAL) };
    this.#conjugateGradients().solve(load, this.workspace.vectors.clear(adjoint), relaxed);
  }

  /** The matrix times the last solution, with the rows of fixed unknowns. */
  get product(): Float64Array {
    return this.#conjugateGradients().product;
  }

  /** What the last solution leaves over of `load` at each fixed unknown, by the unknown's first place. */
  reactions(load: Float64Array, owners: Int32Array): Map<number, number> {
    const { product } = this;
    const sums = new Map<number, number>();
    for (const place of this.workspace.plan.fixed) {
      sums.set(owners[place], (sums.get(owners[place]) ?? 0) + product[place] - load[place]);
    }
    return sums;
  }

  /** Writes the energy's derivative by each coefficient, straight after `solve`. */
  energySlopes(out: Float64Array): void {
    const { workspace, rise } = this;
    workspace.vectors.copy(out, this.product);
    // One task, since faces share their edges.
    workspace.team.each(1, () => {
      for (const mass of this.#filmMasses) {
        forEachMassEntry(workspace, mass, (row, column, value) => {
          out[row] -= value * rise[column];
        });
      }
    });
  }

  mean(): number {
    return this.level + this.workspace.vectors.dot(this.volumes, this.rise) / this.total(this.volumes);
  }

  /** ½ ∫ ∇u · diffusion ∇u, with any mass term, straight after `solve`. */
  energy(): number {
    const { workspace, rise } = this;
    const masses = this.#filmMasses;
    const onFaces = workspace.team.sum(masses.length, (face) => {
      let sum = 0;
      forEachMassEntry(workspace, masses[face], (row, column, value) => {
        sum += value * rise[row] * rise[column];
      });
      return sum;
    });
    return Math.max(0, workspace.vectors.dot(rise, this.product) - onFaces) / 2;
  }

  /** Turns `rise` into the solution itself, and `load` into its load. */
  removeLevel(): void {
    const { workspace, rise, level } = this;
    overChunks(workspace.team, rise.length, (first, count): undefined => {
      for (let place = first; place < first + count; place++) rise[place] += level;
    });
    this.#shiftLoad(level);
    this.level = 0;
  }

  total(load: Float64Array): number {
    return overChunks(this.workspace.team, load.length, (first, count) => totalOf(load.subarray(first, first + count)));
  }

  /** Adds the load that a constant field needs. */
  #shiftLoad(constant: number): void {
    addFaceLoads(this.workspace, this.load, this.films, constant);
    if (this.#capacities) this.workspace.vectors.combine(this.load, this.load, constant, this.#capacities);
  }

  #conjugateGradients(): ConjugateGradients {
    if (this.#solver) return this.#solver;
    const { team, shapes, layouts, vectors } = this.workspace;
    const tensors = shapes.map((shape, patch) =>
      diffusionIntegrand(team, patch, shape, this.equation.diffusion[patch]),
    );
    const capacities = this.#capacities;
    const masses = capacities && layouts.map((layout) => totalOf(partOf(capacities, layout)));
    const preconditioner = new Preconditioner(this.workspace, tensors, this.#conductances, masses);
    this.#solver = new ConjugateGradients(vectors, this.matrix, preconditioner, this.#rough);
    return this.#solver;
  }

  #stopping({ tolerance, maxIterations = DEFAULT_MAX_ITERATIONS }: SolverSettings): Stopping {
    if (tolerance !== undefined) return { tolerance, acceptable: tolerance, maxIterations };
    const finest = this.workspace.plan.axes.reduce((least, axis) => Math.min(least, discretizationError(axis)), 1);
    return { tolerance: Math.min(1e-9, Math.max(1e-13, finest / 100)), acceptable: ROUNDING_RESIDUAL, maxIterations };
  }
}
