import type { Triple } from "../../../base/triple.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { overChunks } from "../../../numerics/threads/chunks.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { CoarseSpace } from "./coarse-space.ts";
import type { PatchSolver } from "./patch-solver.ts";
import { type AxisWeights, axisDiagonal, surrogateEntry } from "./surrogate.ts";

type SlotWork = (patch: number, slots: Float64Array) => void;

/**
 * Solves for the unknowns on interfaces, roughly: each patch takes a share of the load by its stiffness and solves with
 * its interface free, and the same shares average the answers. The coarse space is added to that.
 */
export class InterfaceSolver {
  readonly #workspace: Workspace;
  readonly #patches: PatchSolver[];
  readonly #slots: Float64Array;
  readonly #slotsOfPatches: Float64Array[];
  readonly #shares: Float64Array;
  readonly #coarse: CoarseSpace;

  constructor(workspace: Workspace, patches: PatchSolver[], weights: Triple<AxisWeights>[]) {
    const { team, plan, layouts } = workspace;
    const { nodes } = plan.interfaces;
    const [sums, shares] = team.allocateAll([nodes.length, nodes.length]);
    this.#workspace = workspace;
    this.#patches = patches;
    this.#slots = sums;
    this.#slotsOfPatches = patches.map(({ firstSlot, slots }) => sums.subarray(firstSlot, firstSlot + slots));
    this.#shares = shares;
    this.#eachPatch((patch, slots) => {
      const [u, v, w] = layouts[patch].axes.map((axis, direction) => axisDiagonal(axis, weights[patch][direction]));
      const [gluedU, gluedV, gluedW] = patches[patch].bases.map(({ glued }) => glued);
      slots.fill(0);
      patches[patch].forEachFreeSlot((slot, i, j, k) => {
        const caps = Number(gluedU.includes(i)) + Number(gluedV.includes(j)) + Number(gluedW.includes(k));
        slots[slot] = surrogateEntry(u[i], v[j], w[k]) / caps;
      });
      shares.set(slots, patches[patch].firstSlot);
    });
    this.#exchange();
    overChunks(team, nodes.length, (first, count): undefined => {
      for (let slot = first; slot < first + count; slot++) if (nodes[slot] >= 0) shares[slot] /= sums[slot];
    });
    this.#coarse = new CoarseSpace(workspace, patches, weights);
  }

  solve(writeLoad: SlotWork, readField: SlotWork): void {
    const { kernels } = this.#workspace.team;
    this.#eachPatch((patch, slots) => {
      writeLoad(patch, slots);
      this.#coarse.addLoad(patch, slots);
    });
    this.#coarse.solve();
    this.#exchange();
    this.#eachPatch((patch, slots) => {
      if (slots.length === 0) return;
      const [own, shares] = [addressOf(slots), addressOf(this.#shares, this.#patches[patch].firstSlot)];
      kernels.scale(slots.length, own, own, shares);
      this.#patches[patch].solveOpen(slots);
      this.#coarse.addSolution(patch, slots);
      kernels.scale(slots.length, own, own, shares);
    });
    this.#exchange();
    this.#eachPatch(readField);
  }

  /** Writes the last solution to its places, so that rounding leaves no two copies of an unknown unequal. */
  writeExactly(field: Float64Array): void {
    const { places } = this.#workspace.plan.interfaces;
    const slots = this.#slots;
    // Patch by patch, since an edge's place is in two slots.
    this.#eachPatch((patch, { length }) => {
      const { firstSlot } = this.#patches[patch];
      for (let slot = firstSlot; slot < firstSlot + length; slot++) field[places[slot]] = slots[slot];
    });
  }

  #eachPatch(work: SlotWork): void {
    this.#workspace.team.each(this.#patches.length, (patch) => work(patch, this.#slotsOfPatches[patch]));
  }

  /** Gives each slot the sum over all slots of its unknown. */
  #exchange(): void {
    const { starts, items } = this.#workspace.plan.interfaces.slots;
    const slots = this.#slots;
    overChunks(this.#workspace.team, starts.length - 1, (first, count): undefined => {
      for (let node = first; node < first + count; node++) {
        let sum = 0;
        for (let item = starts[node]; item < starts[node + 1]; item++) sum += slots[items[item]];
        for (let item = starts[node]; item < starts[node + 1]; item++) slots[items[item]] = sum;
      }
    });
  }
}
