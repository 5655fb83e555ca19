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
import { InputError } from "../errors.ts";
import { End } from "../plan/plan.ts";
import {
  ConjugateGradients,
  type Convergence,
  type RoughOperator,
  type Stopping,
} from "../solver/conjugate-gradients.ts";
import { Preconditioner } from "../solver/preconditioner.ts";
import { overChunks } from "../solver/vectors.ts";
import { patchOf } from "../splines/model.ts";
import { ONE } from "./field.ts";
import type { HeatFields } from "./heat-fields.ts";
import type { SolveOptions } from "./result.ts";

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
  const body = plan.parts.some((part) => part > 0) ? `the connected part with patch ${loose}` : "the body";
  throw new InputError(
    `the problem has no unique solution: ${body} has no fixed temperature and no convection; give one of its faces either`,
  );
}

/**
 * The discrete heat problem on one model. Its matrix depends on the conductivity and the convection coefficients
 * alone, so `load` and `solve` may be called again with other sources and boundary values.
 */
export class HeatSystem {
  readonly workspace: Workspace;
  readonly matrix: StencilMatrix;
  /** ∫ Nᵢ. */
  readonly volumes: Float64Array;
  /** The load on `rise`. */
  readonly heat: Float64Array;
  /** The temperature less `level`. Solving for this keeps the tolerance and the rounding free of the scale's zero. */
  readonly rise: Float64Array;
  level = 0;
  /** Of the last `load`: the heat generated, and ∫ inflow Nᵢ on the faces with flux or convection. */
  generated = 0;
  inflows: FaceArray[] = [];
  readonly #fields: HeatFields;
  /** ∫ h Nᵢ and ∫ h Nᵢ Nⱼ on the faces with convection. */
  readonly cooling: FaceArray[];
  readonly #coolingMasses: FaceArray[];
  /** ∫ h on every face. */
  readonly #conductances: number[];
  readonly #rough?: RoughOperator;
  #solver?: ConjugateGradients;

  constructor(workspace: Workspace, fields: HeatFields, storageBytes: number) {
    this.workspace = workspace;
    this.#fields = fields;
    this.cooling = assembleFaceLoads(workspace, fields.convection);
    this.#conductances = Array<number>(workspace.plan.ends.length).fill(0);
    for (const { face, values } of this.cooling) this.#conductances[face] = totalOf(values);
    checkAnchored(workspace, this.#conductances);
    this.#coolingMasses = assembleFaceMasses(workspace, fields.convection);
    const matrixOn = (own: Workspace, bytes: number): StencilMatrix =>
      new StencilMatrix(own, fields.conductivity, this.#coolingMasses, bytes);
    if (workspace.method === "lookup" && workspace.plan.unstorable) {
      this.#rough = {
        matrix: matrixOn({ ...workspace, harmlessError: LOOSEST_TOLERANCE }, storageBytes),
        error: LOOSEST_TOLERANCE,
      };
    }
    this.matrix = matrixOn(workspace, this.#rough ? 0 : storageBytes);
    [this.volumes, this.heat, this.rise] = [0, 1, 2].map(() => workspace.vectors.create());
  }

  /** Assembles the load, and starts `rise` from the fixed temperatures. */
  load({ source, temperatures, inflows }: HeatFields): void {
    const { workspace, volumes, heat } = this;
    const { vectors } = workspace;
    const fixed = collocateFaces(workspace, temperatures);
    let [lowest, highest] = [Infinity, -Infinity];
    for (const { values } of fixed) {
      for (const value of values) [lowest, highest] = [Math.min(lowest, value), Math.max(highest, value)];
    }
    this.level = fixed.length > 0 ? (lowest + highest) / 2 : 0;
    imposeFaces(workspace, fixed, this.level, this.rise, heat);
    if (source.constant === undefined) {
      assembleLoads(workspace, [ONE, source], [volumes, heat]);
    } else {
      assembleLoads(workspace, [ONE], [volumes]);
      vectors.combine(heat, vectors.clear(heat), source.constant, volumes);
    }
    this.generated = this.total(heat);
    this.inflows = assembleFaceLoads(workspace, inflows);
    addFaceLoads(workspace, heat, this.inflows);
    if (fixed.length === 0) this.level = this.total(heat) / this.#conductances.reduce((sum, value) => sum + value);
    addFaceLoads(workspace, heat, this.cooling, -this.level);
  }

  solve(options: SolveOptions): Convergence {
    return this.#conjugateGradients().solve(this.heat, this.rise, this.#stopping(options));
  }

  /** Solves for another load, with the fixed unknowns at zero. `product` then belongs to that solution. */
  solveAdjoint(load: Float64Array, adjoint: Float64Array, options: SolveOptions): void {
    const stopping = this.#stopping(options);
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
      for (const mass of this.#coolingMasses) {
        forEachMassEntry(workspace, mass, (row, column, value) => {
          out[row] -= value * rise[column];
        });
      }
    });
  }

  meanTemperature(): number {
    return this.level + this.workspace.vectors.dot(this.volumes, this.rise) / this.total(this.volumes);
  }

  /** ½ ∫ conductivity |∇T|², straight after `solve`. */
  energy(): number {
    const { workspace, rise } = this;
    const masses = this.#coolingMasses;
    const onFaces = workspace.team.sum(masses.length, (face) => {
      let sum = 0;
      forEachMassEntry(workspace, masses[face], (row, column, value) => {
        sum += value * rise[row] * rise[column];
      });
      return sum;
    });
    return Math.max(0, workspace.vectors.dot(rise, this.product) - onFaces) / 2;
  }

  /** Turns `rise` into the temperature itself and `heat` into its load. */
  removeLevel(): void {
    const { workspace, rise, level } = this;
    overChunks(workspace.team, rise.length, (first, count): undefined => {
      for (let place = first; place < first + count; place++) rise[place] += level;
    });
    addFaceLoads(workspace, this.heat, this.cooling, level);
    this.level = 0;
  }

  #conjugateGradients(): ConjugateGradients {
    if (this.#solver) return this.#solver;
    const { team, shapes, vectors } = this.workspace;
    const tensors = shapes.map((shape, patch) =>
      diffusionIntegrand(team, patch, shape, this.#fields.conductivity[patch]),
    );
    const preconditioner = new Preconditioner(this.workspace, tensors, this.#conductances);
    this.#solver = new ConjugateGradients(vectors, this.matrix, preconditioner, this.#rough);
    return this.#solver;
  }

  #stopping({ tolerance, maxIterations = DEFAULT_MAX_ITERATIONS }: SolveOptions): Stopping {
    if (tolerance !== undefined) return { tolerance, acceptable: tolerance, maxIterations };
    const finest = this.workspace.plan.axes.reduce((least, axis) => Math.min(least, discretizationError(axis)), 1);
    return { tolerance: Math.min(1e-9, Math.max(1e-13, finest / 100)), acceptable: ROUNDING_RESIDUAL, maxIterations };
  }

  total(load: Float64Array): number {
    return overChunks(this.workspace.team, load.length, (first, count) => totalOf(load.subarray(first, first + count)));
  }
}
