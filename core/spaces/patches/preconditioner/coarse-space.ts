import type { Triple } from "../../../base/triple.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { Envelope } from "../../../numerics/linear/envelope.ts";
import type { Workspace } from "../assembly/workspace.ts";
import type { PlanAxis } from "../plan/plan.ts";
import type { PatchSolver } from "./patch-solver.ts";
import { type AxisWeights, surrogateEntry } from "./surrogate.ts";

const CORNERS = 8;

/** Mass and stiffness between 1 - t and t along one direction, by the sum of their indices. */
function linearIntegrals({ breaks }: PlanAxis, weights: AxisWeights): [number, number][] {
  let [length, first, second, stiffness] = [0, 0, 0, 0];
  weights.mass.forEach((mass, element) => {
    const [start, end] = [breaks[element], breaks[element + 1]];
    length += mass * (end - start);
    first += (mass * (end ** 2 - start ** 2)) / 2;
    second += (mass * (end ** 3 - start ** 3)) / 3;
    stiffness += weights.stiffness[element] * (end - start);
  });
  return [
    [length - 2 * first + second, stiffness + weights.ends[0]],
    [first - second, -stiffness],
    [second, stiffness + weights.ends[1]],
  ];
}

function fillBlock(block: Float64Array, axes: Triple<PlanAxis>, weights: Triple<AxisWeights>): void {
  const [u, v, w] = axes.map((axis, direction) => linearIntegrals(axis, weights[direction]));
  for (let a = 0; a < CORNERS; a++) {
    for (let b = 0; b < CORNERS; b++) {
      const along = (direction: number): number => ((a >> direction) & 1) + ((b >> direction) & 1);
      block[CORNERS * a + b] = surrogateEntry(u[along(0)], v[along(1)], w[along(2)]);
    }
  }
}

function factorBlocks(blocks: Float64Array, corners: Int32Array, size: number): Envelope {
  const forEachEntry = (visit: (row: number, column: number, value: number) => void): void => {
    for (let at = 0; at < blocks.length; at++) {
      const [row, column] = [corners[at >> 3], corners[CORNERS * (at >> 6) + (at % CORNERS)]];
      if (column >= 0 && column <= row) visit(row, column, blocks[at]);
    }
  };
  const firstColumns = new Int32Array(size).map((_, row) => row);
  forEachEntry((row, column) => {
    firstColumns[row] = Math.min(firstColumns[row], column);
  });
  const matrix = new Envelope(firstColumns);
  forEachEntry((row, column, value) => matrix.add(row, column, value));
  return matrix.factor();
}

/** The trilinear functions of the patches' corners, which carry a correction across the whole body in one step. */
export class CoarseSpace {
  readonly #workspace: Workspace;
  /** For each patch, by [corner][slot]. */
  readonly #functions: Float64Array[];
  readonly #loads: Float64Array;
  readonly #factor: Envelope;
  readonly #solution: Float64Array;

  constructor(workspace: Workspace, patches: PatchSolver[], weights: Triple<AxisWeights>[]) {
    const { team, plan, layouts } = workspace;
    const { corners, coarseSize } = plan.interfaces;
    const [loads, blocks] = team.allocateAll([corners.length, CORNERS * corners.length]);
    this.#workspace = workspace;
    this.#loads = loads;
    this.#functions = team.allocateAll(patches.map(({ slots }) => CORNERS * slots));
    team.each(patches.length, (patch) => {
      const { axes } = layouts[patch];
      const [functions, { slots }] = [this.#functions[patch].fill(0), patches[patch]];
      patches[patch].forEachFreeSlot((slot, i, j, k) => {
        const [u, v, w] = [axes[0].greville[i], axes[1].greville[j], axes[2].greville[k]];
        for (let corner = 0; corner < CORNERS; corner++) {
          functions[corner * slots + slot] =
            (corner & 1 ? u : 1 - u) * (corner & 2 ? v : 1 - v) * (corner & 4 ? w : 1 - w);
        }
      });
      fillBlock(blocks.subarray(CORNERS * CORNERS * patch), axes, weights[patch]);
    });
    this.#factor = factorBlocks(blocks, corners, coarseSize);
    this.#solution = new Float64Array(coarseSize);
  }

  /** Takes one patch's load. */
  addLoad(patch: number, slots: Float64Array): void {
    const { team, plan } = this.#workspace;
    for (let corner = 0, at = CORNERS * patch; corner < CORNERS; corner++, at++) {
      if (plan.interfaces.corners[at] < 0) continue;
      const values = addressOf(this.#functions[patch], corner * slots.length);
      this.#loads[at] = team.kernels.dot(slots.length, values, addressOf(slots));
    }
  }

  /** Each thread solves for itself, which is quicker than waiting for one. */
  solve(): void {
    const { corners } = this.#workspace.plan.interfaces;
    const solution = this.#solution.fill(0);
    for (let at = 0; at < corners.length; at++) if (corners[at] >= 0) solution[corners[at]] += this.#loads[at];
    this.#factor.forward(solution);
    this.#factor.backward(solution);
  }

  addSolution(patch: number, slots: Float64Array): void {
    const { team, plan } = this.#workspace;
    for (let corner = 0; corner < CORNERS; corner++) {
      const index = plan.interfaces.corners[CORNERS * patch + corner];
      if (index < 0) continue;
      const values = addressOf(this.#functions[patch], corner * slots.length);
      team.kernels.combine(slots.length, addressOf(slots), addressOf(slots), this.#solution[index], values);
    }
  }
}
