import type { Workspace } from "../assembly/workspace.ts";
import { addressOf } from "../kernels/kernels.ts";
import type { PatchLayout } from "../plan/plan.ts";
import type { Triple } from "../splines/model.ts";
import { Envelope } from "./envelope.ts";
import type { PatchSolver } from "./patch-solver.ts";
import { type AxisMatrices, type AxisWeights, axisMatrices } from "./surrogate.ts";
import { overChunks } from "./vectors.ts";

type SlotWork = (patch: number, slots: Float64Array) => void;

const indicesAt = ({ sizes, strides }: PatchLayout, place: number): Triple<number> => [
  place % sizes[0],
  Math.floor(place / strides[1]) % sizes[1],
  Math.floor(place / strides[2]),
];

/** The surrogate's entry from its three directions' entries of mass and stiffness. */
const kroneckerSum = ([u, v, w]: number[][]): number => u[1] * v[0] * w[0] + u[0] * v[1] * w[0] + u[0] * v[0] * w[1];

export class InterfaceSolver {
  readonly #workspace: Workspace;
  readonly #patches: PatchSolver[];
  readonly #slots: Float64Array;
  readonly #weights: Float64Array;
  readonly #corners: Float64Array;
  readonly #cornerLoads: Float64Array;
  readonly #coarse: Envelope;

  constructor(workspace: Workspace, patches: PatchSolver[], surrogates: Triple<AxisWeights>[]) {
    const { team, plan, layouts } = workspace;
    const { nodes, corners, coarseSize } = plan.interfaces;
    this.#workspace = workspace;
    this.#patches = patches;
    const [slots, weights, cornerValues, cornerLoads, blocks] = team.allocateAll([
      nodes.length,
      nodes.length,
      8 * nodes.length,
      8 * patches.length,
      64 * patches.length,
    ]);
    this.#slots = slots;
    this.#weights = weights;
    this.#corners = cornerValues;
    this.#cornerLoads = cornerLoads;
    team.each(patches.length, (patch) => {
      const { places, firstSlot, bases } = patches[patch];
      const { axes } = layouts[patch];
      const matrices: AxisMatrices[] = axes.map((axis, direction) => axisMatrices(axis, surrogates[patch][direction]));
      places.forEach((place, local) => {
        const slot = firstSlot + local;
        const indices = indicesAt(layouts[patch], place);
        const live = nodes[slot] >= 0;
        const diagonal = kroneckerSum(
          matrices.map(({ mass, stiffness }, d) => [
            mass.entries[indices[d] * (mass.size + 1)],
            stiffness.entries[indices[d] * (mass.size + 1)],
          ]),
        );
        const repeats = indices.filter((index, d) => bases[d].glued.includes(index)).length;
        slots[slot] = weights[slot] = live ? diagonal / repeats : 0;
        for (let corner = 0; corner < 8; corner++) {
          let value = 1;
          for (let d = 0; d < 3; d++)
            value *= (corner >> d) & 1 ? axes[d].greville[indices[d]] : 1 - axes[d].greville[indices[d]];
          cornerValues[8 * firstSlot + corner * places.length + local] = live ? value : 0;
        }
      });
      const small = matrices.map(({ mass, stiffness }, d) =>
        [0, 1, 2, 3].map((ab) =>
          [mass, stiffness].map(({ entries, size }) => {
            let sum = 0;
            const g = axes[d].greville;
            for (let i = 0; i < size; i++)
              for (let j = 0; j < size; j++)
                sum += entries[i * size + j] * (ab & 1 ? g[i] : 1 - g[i]) * (ab & 2 ? g[j] : 1 - g[j]);
            return sum;
          }),
        ),
      );
      for (let a = 0; a < 8; a++)
        for (let b = 0; b < 8; b++)
          blocks[64 * patch + 8 * a + b] = kroneckerSum(small.map((m, d) => m[((a >> d) & 1) + 2 * ((b >> d) & 1)]));
    });
    this.#exchange();
    overChunks(team, nodes.length, (first, count): undefined => {
      for (let slot = first; slot < first + count; slot++) if (nodes[slot] >= 0) weights[slot] /= slots[slot];
    });
    const firstColumns = new Int32Array(coarseSize).map((_, row) => row);
    const pairs = (visit: (row: number, column: number, at: number) => void): void => {
      for (let at = 0; at < blocks.length; at++) {
        const [row, column] = [corners[at >> 3], corners[8 * (at >> 6) + (at & 7)]];
        if (column >= 0 && column <= row) visit(row, column, at);
      }
    };
    pairs((row, column) => {
      firstColumns[row] = Math.min(firstColumns[row], column);
    });
    this.#coarse = new Envelope(firstColumns);
    pairs((row, column, at) => this.#coarse.add(row, column, blocks[at]));
    this.#coarse.factor();
  }

  solve(writeLoad: SlotWork, readField: SlotWork): void {
    const { team, plan } = this.#workspace;
    const { kernels } = team;
    const { corners, coarseSize } = plan.interfaces;
    this.#eachPatch((patch, slots) => {
      writeLoad(patch, slots);
      const first = 8 * this.#patches[patch].firstSlot;
      for (let corner = 0; corner < 8; corner++) {
        this.#cornerLoads[8 * patch + corner] = kernels.dot(
          slots.length,
          addressOf(this.#corners, first + corner * slots.length),
          addressOf(slots),
        );
      }
    });
    const coarse = new Float64Array(coarseSize);
    corners.forEach((corner, at) => {
      if (corner >= 0) coarse[corner] += this.#cornerLoads[at];
    });
    this.#coarse.forward(coarse);
    this.#coarse.backward(coarse);
    this.#exchange();
    this.#eachPatch((patch, slots) => {
      if (slots.length === 0) return;
      const { firstSlot } = this.#patches[patch];
      const [own, weights] = [addressOf(slots), addressOf(this.#weights, firstSlot)];
      kernels.scale(slots.length, own, own, weights);
      this.#patches[patch].solveOpen(slots);
      for (let corner = 0; corner < 8; corner++) {
        const index = corners[8 * patch + corner];
        if (index >= 0)
          kernels.combine(
            slots.length,
            own,
            own,
            coarse[index],
            addressOf(this.#corners, 8 * firstSlot + corner * slots.length),
          );
      }
      kernels.scale(slots.length, own, own, weights);
    });
    this.#exchange();
    this.#eachPatch(readField);
  }

  /** Writes the last solution to its places, so that rounding leaves no two copies of an unknown unequal. */
  writeExactly(field: Float64Array): void {
    const { places } = this.#workspace.plan.interfaces;
    this.#eachPatch((patch, slots) => {
      const { firstSlot } = this.#patches[patch];
      for (let slot = 0; slot < slots.length; slot++) field[places[firstSlot + slot]] = slots[slot];
    });
  }

  #eachPatch(work: SlotWork): void {
    this.#workspace.team.each(this.#patches.length, (patch) => {
      const { firstSlot, slots } = this.#patches[patch];
      work(patch, this.#slots.subarray(firstSlot, firstSlot + slots));
    });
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
