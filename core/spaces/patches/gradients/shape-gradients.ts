import type { Field } from "../../../base/field.ts";
import { productOf, unchecked, ZERO } from "../../../base/field.ts";
import { mapTriple, type Triple } from "../../../base/triple.ts";
import { boundingBox, diagonalOf } from "../../../geometry/primitives/box.ts";
import { breakpoints } from "../../../geometry/splines/knots.ts";
import {
  type Face,
  type Model,
  normalAxisOf,
  type Patch,
  patchOf,
  tangentAxesOf,
} from "../../../geometry/splines/model.ts";
import { faceGrid, forEachOnFace } from "../../../geometry/topology/glue.ts";
import { compositeGaussRule, type GaussRule } from "../../../numerics/gauss.ts";
import { solveBandedTransposed } from "../../../numerics/linear/banded.ts";
import type { ScalarLoading } from "../../scalar-system.ts";
import type { Functional, Solved, SolveRequest, SolverSettings } from "../../solve-request.ts";
import { gridOnFace } from "../assembly/faces.ts";
import { type Grid, inBatches, sliceGrid } from "../assembly/sampling.ts";
import type { Workspace } from "../assembly/workspace.ts";
import type { DiffusionSystem } from "../diffusion/diffusion-system.ts";
import { ownersOf, type PlanAxis } from "../plan/plan.ts";
import { PullBack } from "./pull-back.ts";
import { bodyTerm, faceTerm, fixedTerm, type Lagrangian, type State, type Term, volumeTerm } from "./terms.ts";

/** Samples along w in a task. */
const PLANES = 24;
/** Of a patch's size: about the square root of the rounding error. */
const RELATIVE_STEP = 3e-8;

/** One term on one grid, with the weights along each direction. */
interface Piece {
  patch: number;
  term: Term;
  grid: Grid;
  weights: Grid;
}

/**
 * Gauss's own points give the exact derivative of its sums. On finer meshes one point fewer misses only the product of
 * the two highest coefficients, and costs half as much or less.
 */
const pointsOf = ({ method }: Workspace, { degree, elementsPerSpan }: PlanAxis): number =>
  method === "gauss" || elementsPerSpan < 4 || degree < 2 ? degree + 1 : degree;

const meshRules = (workspace: Workspace, patch: number): Triple<GaussRule> =>
  mapTriple(workspace.layouts[patch].axes, (axis) => compositeGaussRule(axis.breaks, pointsOf(workspace, axis)));

/** Exact for the Jacobian of a polynomial patch. */
const jacobianRules = ({ axes }: Patch): Triple<GaussRule> =>
  mapTriple(axes, (axis) => compositeGaussRule(breakpoints(axis), Math.ceil(1.5 * axis.degree)));

function gaussPieces(rules: Triple<GaussRule>, patch: number, term: Term, face?: Face): Piece[] {
  const grid =
    face === undefined ? mapTriple(rules, ({ points }) => points) : gridOnFace(face, (axis) => rules[axis].points);
  const normal = face === undefined ? -1 : normalAxisOf(face);
  const weights = mapTriple(rules, (rule, axis) => (axis === normal ? Float64Array.of(1) : rule.weights));
  return Array.from({ length: Math.ceil(grid[2].length / PLANES) }, (_, layer) => {
    const [own, factors] = [grid, weights].map((whole) => sliceGrid(whole, 2, layer * PLANES, (layer + 1) * PLANES));
    return { patch, term, grid: own, weights: factors };
  });
}

/** For each fixed face, the slopes by its values at the Greville points. The last face to name an unknown has set it. */
function collocationPulls(
  { layouts }: Workspace,
  faces: Face[],
  owners: Int32Array,
  reactions: Map<number, number>,
): Float64Array[] {
  const pulls = faces.toReversed().map((face) => {
    const grid = faceGrid(layouts, face);
    const values = new Float64Array(grid.sizes[0] * grid.sizes[1]);
    forEachOnFace(grid, (place, i, j) => {
      values[i + j * grid.sizes[0]] = -(reactions.get(owners[place]) ?? 0);
      reactions.delete(owners[place]);
    });
    const [a, b] = tangentAxesOf(face).map((direction) => layouts[patchOf(face)].axes[direction]);
    for (let j = 0; j < b.size; j++) solveBandedTransposed(a.collocation, a.degree, values, j * a.size, 1);
    for (let i = 0; i < a.size; i++) solveBandedTransposed(b.collocation, b.degree, values, i, a.size);
    return values;
  });
  return pulls.reverse();
}

interface Adjoint {
  functional: Lagrangian;
  /** One for each fixed face, in the equation's order. */
  pulls: Float64Array[];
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
    // The energy comes first, while the product of the solution is still there. The volume is last, and has no adjoint.
    const objectives = [...new Set(options.gradients)].sort();
    const fixed = this.#system.equation.held;
    const adjoints = objectives.flatMap((objective) =>
      objective === "volume" ? [] : this.#adjointOf(objective, fixed, options),
    );
    const pieces = [
      ...(adjoints.length > 0 ? this.#adjointPieces(loading, adjoints) : []),
      ...(objectives.includes("volume") ? this.#volumePieces(adjoints.length) : []),
    ];
    const parts = this.#system.workspace.team.map(pieces.length, (task) => this.#sum(pieces[task], objectives.length));
    const gradients = objectives.map(() => this.#model.patches.map(({ points }) => new Float64Array(points.length)));
    for (const [task, { patch }] of pieces.entries()) {
      for (const [index, part] of parts[task].entries()) {
        for (let at = 0; at < part.length; at++) gradients[index][patch][at] += part[at];
      }
    }
    return Object.fromEntries(objectives.map((objective, index) => [objective, gradients[index]]));
  }

  #vector(name: string): Float64Array {
    const vector = this.#vectors.get(name) ?? this.#system.workspace.vectors.create();
    this.#vectors.set(name, vector);
    return vector;
  }

  #adjointOf(objective: Exclude<Functional, "volume">, fixed: Face[], options: SolverSettings): Adjoint {
    const system = this.#system;
    const { workspace, volumes } = system;
    const [load, adjoint] = [this.#vector("load"), this.#vector(objective)];
    const functional = { constant: 0, linear: 0, energy: 1, adjoint };
    if (objective === "energy") {
      system.energySlopes(load);
    } else {
      const linear = 1 / system.total(volumes);
      workspace.vectors.combine(load, workspace.vectors.clear(load), linear, volumes);
      Object.assign(functional, { constant: -workspace.vectors.dot(load, system.rise) * linear, linear, energy: 0 });
    }
    system.solveAdjoint(load, adjoint, options);
    const [pulls] = workspace.team.map(1, () => {
      const owners = ownersOf(workspace.plan);
      return collocationPulls(workspace, fixed, owners, system.reactions(load, owners));
    });
    return { functional, pulls };
  }

  #volumePieces(index: number): Piece[] {
    const { workspace } = this.#system;
    return this.#model.patches.flatMap((shape, patch) => {
      const rules = shape.weights ? meshRules(workspace, patch) : jacobianRules(shape);
      return gaussPieces(rules, patch, volumeTerm(workspace, patch, index));
    });
  }

  #adjointPieces({ source, fluxes, ambients, values }: ScalarLoading, adjoints: Adjoint[]): Piece[] {
    const { workspace, equation, rise, level } = this.#system;
    const { patches } = this.#model;
    const functionals = adjoints.map(({ functional }) => functional);
    const states = patches.map(
      ({ points }): State => ({
        workspace,
        rise,
        level,
        functionals,
        step: RELATIVE_STEP * diagonalOf(boundingBox(points)),
      }),
    );
    const pieces = equation.diffusion.flatMap((diffusion, patch) => {
      const term = bodyTerm(states[patch], patch, unchecked(diffusion as Field), unchecked(source[patch]));
      return gaussPieces(meshRules(workspace, patch), patch, term);
    });
    for (const [index, face] of equation.held.entries()) {
      if (values[index].constant !== undefined) continue;
      const patch = patchOf(face);
      const grid = gridOnFace(face, (axis) => workspace.layouts[patch].axes[axis].greville);
      const pulls = adjoints.map((adjoint) => adjoint.pulls[index]);
      pieces.push({
        patch,
        term: fixedTerm(states[patch], face, unchecked(values[index]), pulls),
        grid,
        weights: grid,
      });
    }
    const addFace = (face: Face, inflow: Field, coefficient: Field): void => {
      const patch = patchOf(face);
      const term = faceTerm(states[patch], face, unchecked(inflow), unchecked(coefficient));
      pieces.push(...gaussPieces(meshRules(workspace, patch), patch, term, face));
    };
    for (const { face, field } of fluxes) addFace(face, field, ZERO);
    for (const [index, { face, field }] of equation.films.entries())
      addFace(face, productOf(field, ambients[index]), field);
    return pieces;
  }

  #sum({ patch, term, grid, weights: [u, v, w] }: Piece, count: number): Float64Array[] {
    const { team, shapes } = this.#system.workspace;
    const gradients = Array.from({ length: count }, () => new Float64Array(this.#model.patches[patch].points.length));
    const pullBack = new PullBack(team, shapes[patch], grid);
    inBatches(team, grid, 2, (batch, first) => {
      const weights = team.scratch.take(u.length * v.length * batch[2].length);
      for (let line = 0, at = 0; at < weights.length; line++) {
        const across = v[line % v.length] * w[first + Math.floor(line / v.length)];
        for (let i = 0; i < u.length; i++) weights[at++] = across * u[i];
      }
      term(batch, weights, (index, derivatives) =>
        team.scratch.frame(() => pullBack.add(batch, derivatives, gradients[index])),
      );
    });
    return gradients;
  }
}
