import { mapTriple } from "../../../base/triple.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { contract } from "../../../numerics/kernels/linear-map.ts";
import type { LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import type { Integrand } from "../assembly/integrands.ts";
import { balancedSlabs, type Slab, type Workspace } from "../assembly/workspace.ts";
import { gluedIndices, partOf } from "../plan/plan.ts";
import { basisLength, basisOver, fillBasis, type MapPair } from "./axis-basis.ts";
import { InterfaceSolver } from "./interface-solver.ts";
import { PatchSolver } from "./patch-solver.ts";
import { axisMatrices, fitSurrogate } from "./surrogate.ts";

/**
 * Multi-patch fast diagonalization (after Sangalli and Tani). With each patch replaced by a separable surrogate, it
 * solves the interiors, then the interfaces, and extends that solution back into the interiors.
 */
export class Preconditioner implements LinearOperator {
  readonly #workspace: Workspace;
  readonly #patches: PatchSolver[];
  readonly #interfaces: InterfaceSolver;
  readonly #slabs: Slab[];
  readonly #modes: Float64Array;

  /** `conductances` holds ∫ h dA for every face, and `masses` ∫ mass dV for every patch. */
  constructor(workspace: Workspace, tensors: Integrand[], conductances: number[], masses: number[] = []) {
    const { team, plan, layouts, vectors } = workspace;
    const weights = team.map(layouts.length, (patch) =>
      fitSurrogate(tensors[patch], layouts[patch].axes, conductances.slice(6 * patch, 6 * patch + 6), masses[patch]),
    );
    const directions = layouts.flatMap(({ axes, sizes }, patch) =>
      axes.map((axis, index) => ({
        axis,
        size: sizes[index],
        glued: gluedIndices(plan.ends, patch, index, axis.size),
      })),
    );
    const rooms = team.allocateAll(directions.map(({ size, glued }) => basisLength(size, glued)));
    const bases = directions.map(({ size, glued }, index) => basisOver(rooms[index], size, glued));
    team.each(directions.length, (index) => {
      const matrices = axisMatrices(directions[index].axis, weights[Math.floor(index / 3)][index % 3]);
      rooms[index].fill(0);
      fillBasis(bases[index], matrices, plan.ends.subarray(2 * index));
    });
    const reciprocals = team.allocateAll(layouts.map(({ length }) => 2 * length));
    this.#patches = layouts.map((layout, patch) => {
      const own = mapTriple([0, 1, 2], (direction) => bases[3 * patch + direction]);
      return new PatchSolver(team, plan, patch, layout, own, reciprocals[patch]);
    });
    team.each(layouts.length, (patch) => this.#patches[patch].prepare());
    this.#interfaces = new InterfaceSolver(workspace, this.#patches, weights);
    this.#workspace = workspace;
    this.#slabs = balancedSlabs(workspace);
    this.#modes = vectors.create();
  }

  apply(load: Float64Array, field: Float64Array): void {
    const { layouts } = this.#workspace;
    const modes = this.#modes;
    this.#changeInPlanes("transposed", load, field);
    this.#changeAcrossPlanes("transposed", field, modes);
    this.#interfaces.solve(
      (patch, slots) => this.#patches[patch].eliminateInterior(partOf(modes, layouts[patch]), slots),
      (patch, slots) => this.#patches[patch].extend(slots, partOf(modes, layouts[patch])),
    );
    this.#changeAcrossPlanes("forward", modes, field);
    this.#changeInPlanes("forward", field, field);
    this.#interfaces.writeExactly(field);
  }

  /** Changes basis along u and v. */
  #changeInPlanes(side: keyof MapPair, source: Float64Array, target: Float64Array): void {
    const { team, layouts } = this.#workspace;
    team.each(this.#slabs.length, (task) => {
      const { patch, from, to } = this.#slabs[task];
      const { sizes, strides, offset } = layouts[patch];
      const [u, v] = this.#patches[patch].bases;
      const plane = addressOf(team.scratch.take(strides[2]));
      for (let start = offset + from * strides[2]; start < offset + to * strides[2]; start += strides[2]) {
        contract(team.kernels, u.split[side], addressOf(source, start), plane, 1, sizes[1]);
        contract(team.kernels, v.split[side], plane, addressOf(target, start), sizes[0], 1);
      }
    });
  }

  /** Changes basis along w. A slab stands for the same share of its patch's lines. */
  #changeAcrossPlanes(side: keyof MapPair, source: Float64Array, target: Float64Array): void {
    const { team, layouts } = this.#workspace;
    team.each(this.#slabs.length, (task) => {
      const { patch, from, to } = this.#slabs[task];
      const { sizes, strides, offset } = layouts[patch];
      const [first, end] = [from, to].map((plane) => offset + sizes[0] * Math.floor((sizes[1] * plane) / sizes[2]));
      const table = addressOf(this.#patches[patch].bases[2].split[side].entries);
      const [count, stride] = [sizes[2], strides[2]];
      const [input, output] = [addressOf(source, first), addressOf(target, first)];
      team.kernels.multiply(count, end - first, count, table, 1, count, input, stride, output, stride, false);
    });
  }
}
