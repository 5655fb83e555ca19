import { InputError } from "../../../base/errors.ts";
import { ONE, productOf, stateField } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import { type Face, patchOf } from "../../../geometry/splines/model.ts";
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
import { addFaceLoads, assembleFaceLoads, assembleFaceMasses, type FaceArray } from "../assembly/faces.ts";
import { holding } from "../assembly/holding.ts";
import { diffusionIntegrand, type Integrand } from "../assembly/integrands.ts";
import { assembleLoads } from "../assembly/load.ts";
import { StencilMatrix } from "../assembly/matrix.ts";
import { hostOf, pieceOf, type Workspace, warn } from "../assembly/workspace.ts";
import { boundsOn } from "../evaluation/extremes.ts";
import { partOf } from "../plan/plan.ts";
import { patchConductances, pieceConductances } from "../preconditioner/conductances.ts";
import { ContactMatrix, type Joint } from "./contact.ts";
import { addFilmProduct } from "./film-product.ts";
import { diffusionPreconditioner } from "./precondition.ts";
import { type Balance, roundingWarning, type Settling, settle, stiffnessTrace } from "./settle.ts";
import { softenFilms } from "./stiff-films.ts";

/** An adjoint only weighs the terms of a derivative, which needs fewer digits than a solution. */
const ADJOINT_TOLERANCE = { tightest: 1e-8, loosest: 1e-6, ofSolution: 100 };
const DEFAULT_MAX_ITERATIONS = 5000;
/** Where no tolerance is given, a residual that rounding keeps from falling further must be at least this small. */
const ROUNDING_RESIDUAL = 1e-7;
/** Under accuracy control: the default tolerance, and the flow that may be left over, as shares of the accuracy. */
const OF_ACCURACY = { tolerance: 1e-4, imbalance: 1e-2 };
const IMBALANCE = 1e-4;

function checkAnchored(workspace: Workspace, conductances: number[], held: Face[], joints: Joint[]): void {
  const { parts } = workspace.plan;
  const anchored = new Set(held.map((face) => parts[patchOf(hostOf(workspace, face))]));
  conductances.forEach((conductance, face) => {
    if (conductance > 0) anchored.add(parts[patchOf(face)]);
  });
  const cut = joints.find(({ total }) => !(total > 0));
  if (cut)
    throw new InputError(`the contact conductance of patches ${cut.faces.map(patchOf).join(" and ")} must be positive`);
  const loose = parts.findIndex((part) => !anchored.has(part));
  if (loose < 0) return;
  throw new Floating(parts.some((part) => part > 0) ? `the connected part with patch ${loose}` : "the body");
}

/** A scalar equation on patches. The plan's fixed faces are those of the equation's held ones that are whole. */
export class DiffusionSystem {
  readonly workspace: Workspace;
  readonly equation: ScalarEquation;
  /** Without the contacts. */
  readonly matrix: StencilMatrix;
  readonly contact: ContactMatrix;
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
  readonly #tensors: Integrand[];
  #throughPatches?: number[][];
  #energy?: number;
  readonly #slopes: Float64Array;
  #assumed?: Float64Array;
  /** Whether `volumes` were assembled with no source beside them, and so serve again. */
  #volumesAlone = false;
  #solver?: ConjugateGradients;

  constructor(whole: Workspace, posed: ScalarEquation, storageBytes: number) {
    const workspace = posed.held.some((face) => pieceOf(whole, face)) ? holding(whole, posed.held) : whole;
    const { team, shapes } = workspace;
    this.workspace = workspace;
    this.#tensors = shapes.map((shape, patch) => diffusionIntegrand(team, patch, shape, posed.diffusion[patch]));
    const stated = assembleFaceLoads(workspace, posed.films);
    const films =
      stated.length > 0 ? softenFilms(workspace, posed.films, stated, this.#patchConductances()) : posed.films;
    const equation = { ...posed, films };
    this.equation = equation;
    this.films = films === posed.films ? stated : assembleFaceLoads(workspace, films);
    this.#conductances = Array<number>(workspace.plan.ends.length).fill(0);
    for (const { face, values } of this.films) this.#conductances[face] += totalOf(values);
    this.contact = new ContactMatrix(workspace, equation.contacts);
    if (equation.mass) {
      this.#capacities = workspace.vectors.create();
      assembleLoads({ ...workspace, method: "gauss" }, [equation.mass], [this.#capacities]);
    } else checkAnchored(workspace, this.#conductances, equation.held, this.contact.joints);
    this.#filmMasses = assembleFaceMasses(workspace, equation.films);
    const matrixOn = (own: Workspace, bytes: number): StencilMatrix =>
      new StencilMatrix(own, equation, this.#filmMasses, bytes);
    if (workspace.method === "lookup" && workspace.plan.unstorable) {
      this.#rough = {
        matrix: this.contact.addedTo(matrixOn({ ...workspace, harmlessError: LOOSEST_TOLERANCE }, storageBytes)),
        error: LOOSEST_TOLERANCE,
      };
    }
    this.matrix = matrixOn(workspace, this.#rough ? 0 : storageBytes);
    [this.volumes, this.load, this.rise, this.#slopes] = [0, 1, 2, 3].map(() => workspace.vectors.create());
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
    for (const { values: own, held } of fixed) {
      for (const value of held ? own.filter((_, at) => held[at] === 1) : own)
        [lowest, highest] = [Math.min(lowest, value), Math.max(highest, value)];
    }
    this.level = fixed.length > 0 ? (lowest + highest) / 2 : 0;
    imposeFaces(workspace, fixed, this.level, this.rise, load);
    const [ones, { constant }] = [source.map(() => ONE), source[0]];
    const uniform = constant !== undefined && source.every((field) => field.constant === constant);
    const alone = uniform || equation.mass !== undefined;
    if (alone && !this.#volumesAlone) assembleLoads(workspace, [ones], [volumes]);
    this.#volumesAlone = alone;
    if (uniform) vectors.combine(load, vectors.clear(load), constant, volumes);
    else if (equation.mass) assembleLoads({ ...workspace, method: "gauss" }, [source], [load]);
    else assembleLoads(workspace, [ones, source], [volumes, load]);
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

  /** `headStart` writes a better guess to `rise`. */
  solve(settings: SolverSettings, headStart?: () => void): Convergence {
    this.#assumed = undefined;
    let passes = 0;
    const iterate = (stopping: Stopping): Convergence => {
      this.#energy = undefined;
      return this.#conjugateGradients().solve(this.load, this.rise, stopping, passes++ === 0 ? headStart : undefined);
    };
    const { iterations, residual, rounding } = settle(iterate, () => this.#balance(), this.#stopping(settings));
    if (rounding > (this.workspace.accuracy ?? 0.01)) warn(this.workspace, roundingWarning(rounding));
    return { iterations, residual };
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
    return this.#assumed ?? this.#conjugateGradients().product;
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
    this.contact.addProduct(rise, out, -1);
    // One task, since faces share their edges.
    workspace.team.each(1, () => {
      for (const mass of this.#filmMasses) addFilmProduct(workspace, mass, -1, rise, out);
    });
  }

  /** Straight after `impose`: writes the held values, and takes the level out of `load`. */
  liftInto(lift: Float64Array): void {
    const { workspace, level } = this;
    workspace.vectors.copy(lift, this.rise);
    workspace.team.each(1, () => {
      for (const place of workspace.plan.fixed) lift[place] += level;
    });
    this.removeLevel();
  }

  /** Takes `field` for the solution until the next `solve`, and writes its `product`. */
  assume(field: Float64Array, product: Float64Array): void {
    this.workspace.vectors.copy(this.rise, field);
    this.contact.addedTo(this.matrix).apply(this.rise, product);
    this.#assumed = product;
  }

  mean(): number {
    return this.level + this.workspace.vectors.dot(this.volumes, this.rise) / this.total(this.volumes);
  }

  /** ½ ∫ ∇u · diffusion ∇u, with any mass term, straight after `solve`. */
  energy(): number {
    if (this.#energy !== undefined) return this.#energy;
    const { workspace, rise } = this;
    this.energySlopes(this.#slopes);
    this.#energy = Math.max(0, workspace.vectors.dot(rise, this.#slopes)) / 2;
    return this.#energy;
  }

  /** The mass term's part of `energy`. It costs as much as a load. */
  massEnergy(): number {
    const { workspace, equation, rise } = this;
    const { team, vectors } = workspace;
    const weighted = equation.mass?.map((mass) => productOf(mass, stateField(rise)));
    if (!weighted) return 0;
    return team.frame(() => {
      const load = vectors.create();
      assembleLoads(workspace, [weighted], [load]);
      return vectors.dot(load, rise) / 2;
    });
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

  #patchConductances(): number[][] {
    this.#throughPatches ??= patchConductances(this.workspace, this.#tensors);
    return this.#throughPatches;
  }

  #balance(): Balance {
    const { team, vectors, layouts } = this.workspace;
    const { rise, load, product } = this;
    const leftover = team.frame(() => {
      const residual = vectors.create();
      vectors.combine(residual, load, -1, product);
      vectors.restrict(residual);
      return overChunks(team, residual.length, (first, count) => {
        let sum = 0;
        for (let place = first; place < first + count; place++) sum += Math.abs(residual[place]);
        return sum;
      });
    });
    const bounds = team.map(layouts.length, (patch) => boundsOn(layouts[patch], rise));
    const [low, high] = [0, 1].map((end) =>
      bounds.reduce((a, b) => (end ? Math.max : Math.min)(a, b[end]), bounds[0][end]),
    );
    const rounding = (): number => {
      const traces = this.#patchConductances().map((conductances, patch) => {
        const own = conductances.map(
          (conductance, direction) => conductance * stiffnessTrace(layouts[patch].axes[direction]),
        );
        const films = totalOf(this.#conductances.slice(6 * patch, 6 * patch + 6));
        return (totalOf(own) + films) * Math.max(-bounds[patch][0], bounds[patch][1]);
      });
      const contacts = totalOf(this.contact.joints.map(({ total }) => total)) * Math.max(-low, high);
      return Number.EPSILON * (totalOf(traces) + contacts);
    };
    const uniform = high - low <= 1e-9 * Math.max(Math.abs(this.level), -low, high);
    return { leftover, rounding, flow: uniform ? 0 : (2 * this.energy() + this.contact.form(rise)) / (high - low) };
  }

  #conjugateGradients(): ConjugateGradients {
    if (this.#solver) return this.#solver;
    const { workspace, contact } = this;
    const capacities = this.#capacities;
    const masses = capacities && workspace.layouts.map((layout) => totalOf(partOf(capacities, layout)));
    const conductances = pieceConductances(workspace, this.#tensors, this.equation.held).map(
      (conductance, face) => conductance + this.#conductances[face],
    );
    const preconditioner = diffusionPreconditioner(workspace, this.#tensors, conductances, masses, contact.joints);
    this.#solver = new ConjugateGradients(workspace.vectors, contact.addedTo(this.matrix), preconditioner, this.#rough);
    return this.#solver;
  }

  #stopping({ tolerance, maxIterations = DEFAULT_MAX_ITERATIONS }: SolverSettings): Settling {
    const { plan, accuracy } = this.workspace;
    const imbalance = Math.max(
      accuracy === undefined ? IMBALANCE : OF_ACCURACY.imbalance * accuracy,
      1e3 * (tolerance ?? 0),
    );
    const common = { maxIterations, imbalance, given: tolerance !== undefined };
    if (tolerance !== undefined) return { ...common, tolerance, acceptable: tolerance };
    const finest = plan.axes.reduce((least, axis) => Math.min(least, discretizationError(axis)), 1);
    const own = Math.max(
      1e-13,
      accuracy === undefined ? Math.min(1e-9, finest / 100) : OF_ACCURACY.tolerance * accuracy,
    );
    return { ...common, tolerance: own, acceptable: Math.max(own, ROUNDING_RESIDUAL) };
  }
}
