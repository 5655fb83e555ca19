import { patchOf } from "../../../geometry/splines/model.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import type { LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import type { ScalarEquation } from "../../scalar-system.ts";
import type { PatchLayout } from "../plan/plan.ts";
import { chooseTables } from "./adapt.ts";
import { bezierForm } from "./bezier.ts";
import { Contraction, type StiffnessForm } from "./contraction.ts";
import { addFaceMass, type FaceArray } from "./faces.ts";
import { diffusionIntegrand } from "./integrands.ts";
import { lineLength } from "./tables.ts";
import { balancedSlabs, type Slab, type Workspace } from "./workspace.ts";

/** The entries that couple plane `plane` of a patch to plane `other`, by [pair along v][line]. */
export type BlockVisitor = (block: Float64Array, start: number, plane: number, other: number) => void;

const blockLength = ({ axes: [u, v] }: PatchLayout): number => lineLength(u) * v.firstPair[v.size];

type Coefficients = Pick<ScalarEquation, "diffusion" | "mass">;

function stiffnessForms(workspace: Workspace, { diffusion, mass }: Coefficients): (() => StiffnessForm)[] {
  const { team, shapes, method } = workspace;
  const integrands = shapes.map((shape, patch) =>
    diffusionIntegrand(team, patch, shape, diffusion[patch], mass?.[patch]),
  );
  return chooseTables(workspace, integrands).map((tables, patch) => () => {
    const coefficient = diffusion[patch];
    if (method === "bezier" && !mass && !Array.isArray(coefficient)) return bezierForm(workspace, patch, coefficient);
    return { tables: tables(), sample: integrands[patch].sample, mass: mass !== undefined };
  });
}

/** For each patch, how many of its planes fit in what is left of `bytes`. */
function planesThatFit(layouts: PatchLayout[], bytes: number): number[] {
  let left = bytes / 8;
  return layouts.map((layout) => {
    const { firstPair, size } = layout.axes[2];
    let planes = size;
    while (planes > 0 && firstPair[planes] * blockLength(layout) > left) planes--;
    left -= firstPair[planes] * blockLength(layout);
    return planes;
  });
}

/**
 * ∫ ∇Nᵢ · diffusion ∇Nⱼ plus any masses, patch by patch, as a stencil H with no indices. The matrix is H + Hᵀ,
 * and H couples each function to those that are not before it along u. Planes that do not fit in `storageBytes` are
 * made again for every product, with the same result to the last bit.
 */
export class StencilMatrix implements LinearOperator {
  readonly #workspace: Workspace;
  readonly #forms: (() => StiffnessForm)[];
  readonly #masses: FaceArray[][];
  readonly #storedPlanes: number[];
  readonly #stored: Float64Array[];

  constructor(workspace: Workspace, coefficients: Coefficients, masses: FaceArray[], storageBytes: number) {
    const { team, layouts } = workspace;
    this.#workspace = workspace;
    this.#forms = stiffnessForms(workspace, coefficients);
    this.#masses = layouts.map(() => []);
    for (const mass of masses) this.#masses[patchOf(mass.face)].push(mass);
    const planes = planesThatFit(layouts, storageBytes);
    this.#storedPlanes = planes;
    this.#stored = team.allocateAll(
      layouts.map((layout, patch) => layout.axes[2].firstPair[planes[patch]] * blockLength(layout)),
    );
    const slabs = balancedSlabs(workspace);
    team.each(slabs.length, (task) => {
      const { patch, from, to } = slabs[task];
      this.#make({ patch, from, to: Math.min(to, planes[patch]) });
    });
  }

  apply(field: Float64Array, load: Float64Array): void {
    const { team, plan, layouts, vectors } = this.#workspace;
    vectors.clear(load);
    for (const round of plan.rounds) {
      team.each(round.length / 3, (task) => {
        const slab = { patch: round[3 * task], from: round[3 * task + 1], to: round[3 * task + 2] };
        const { axes, sizes, strides, offset } = layouts[slab.patch];
        const neighbours = team.scratch.placeIntegers(axes[1].neighbours);
        const [x, y, bytes] = [addressOf(field, offset), addressOf(load, offset), 8 * strides[2]];
        this.forEachBlock(slab, (block, start, plane, other) => {
          const [own, far, entries] = [plane * bytes, other * bytes, addressOf(block, start)];
          const band = axes[0].degree + 1;
          team.kernels.couplePlanes(band, sizes[0], sizes[1], neighbours, entries, x + own, y + own, x + far, y + far);
        });
      });
    }
  }

  /** Visits a slab's blocks in order, from within a task. */
  forEachBlock({ patch, from, to }: Slab, visit: BlockVisitor): void {
    const layout = this.#workspace.layouts[patch];
    const { neighbours, firstPair } = layout.axes[2];
    const [storedPlanes, length] = [this.#storedPlanes[patch], blockLength(layout)];
    for (let plane = from; plane < Math.min(to, storedPlanes); plane++) {
      for (
        let other = neighbours[2 * plane], pair = firstPair[plane];
        other < neighbours[2 * plane + 1];
        other++, pair++
      ) {
        visit(this.#stored[patch], pair * length, plane, other);
      }
    }
    this.#make({ patch, from: Math.max(from, storedPlanes), to }, visit);
  }

  /** Makes a slab's blocks: one at a time for `visit`, or else in their place in storage. */
  #make({ patch, from, to }: Slab, visit?: BlockVisitor): void {
    if (from >= to) return;
    const { team, layouts } = this.#workspace;
    const { axes } = layouts[patch];
    const { neighbours, firstPair } = axes[2];
    const length = blockLength(layouts[patch]);
    const contraction = new Contraction(team, this.#forms[patch]());
    const passing = visit && team.scratch.take(length);
    for (let plane = from; plane < to; plane++) {
      contraction.advanceTo(plane);
      for (let pair = firstPair[plane], neighbour = 0; pair < firstPair[plane + 1]; pair++, neighbour++) {
        const block = passing ?? this.#stored[patch].subarray(pair * length, (pair + 1) * length);
        contraction.writeBlock(neighbour, addressOf(block));
        for (const mass of this.#masses[patch]) addFaceMass(axes, mass, pair, block);
        visit?.(block, 0, plane, neighbours[2 * plane] + neighbour);
      }
    }
  }
}
