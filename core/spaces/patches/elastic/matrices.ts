import type { Field } from "../../../base/field.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import type { LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import { chooseTables } from "../assembly/adapt.ts";
import { Contraction } from "../assembly/contraction.ts";
import { densityIntegrand } from "../assembly/integrands.ts";
import { lineEntry, lineLength } from "../assembly/tables.ts";
import { balancedSlabs, type Slab, type Workspace } from "../assembly/workspace.ts";
import type { PatchLayout } from "../plan/plan.ts";
import { type BlockStencil, pairCount } from "./block-stencil.ts";
import type { Displacements } from "./displacements.ts";
import { type Coupling, couplingIntegrand, MASS_TERMS, type Moduli, SKEW_TERMS } from "./integrands.ts";

const blockLength = ({ axes: [u, v] }: PatchLayout): number => lineLength(u) * pairCount(v);

/** Stencils laid out as those of a scalar equation, with a block for each pair of components or one for all. */
export class VectorMatrix implements LinearOperator {
  readonly stencils: BlockStencil[];
  readonly #workspace: Workspace;
  readonly #vectors: Displacements;
  readonly #blocks: number;

  constructor(workspace: Workspace, vectors: Displacements, coupled: boolean) {
    const { team, layouts } = workspace;
    this.#workspace = workspace;
    this.#vectors = vectors;
    this.#blocks = coupled ? vectors.dimension ** 2 : 1;
    const rooms = team.allocateAll(layouts.map((own) => this.#blocks * pairCount(own.axes[2]) * blockLength(own)));
    this.stencils = layouts.map((layout, patch) => ({
      ...layout,
      entries: rooms[patch],
      lineLength: lineLength(layout.axes[0]),
      inLine: (row, column) => (column < row ? -1 : lineEntry(layout.axes[0], row, column - row)),
    }));
  }

  blockAt(patch: number, pair: number, block: number): number {
    const length = blockLength(this.#workspace.layouts[patch]);
    return addressOf(this.stencils[patch].entries, (pair * this.#blocks + block) * length);
  }

  apply(field: Float64Array, load: Float64Array): void {
    const { team, plan } = this.#workspace;
    this.#vectors.clear(load);
    for (const round of plan.rounds) {
      team.each(round.length / 3, (task) => {
        this.#applySlab({ patch: round[3 * task], from: round[3 * task + 1], to: round[3 * task + 2] }, field, load);
      });
    }
  }

  #applySlab({ patch, from, to }: Slab, field: Float64Array, load: Float64Array): void {
    const { team, layouts } = this.#workspace;
    const { dimension, stride } = this.#vectors;
    const { axes, sizes, strides, offset } = layouts[patch];
    const { neighbours, firstPair } = axes[2];
    const [band, lines] = [axes[0].degree + 1, team.scratch.placeIntegers(axes[1].neighbours)];
    const [x, y] = [addressOf(field, offset), addressOf(load, offset)];
    for (let plane = from; plane < to; plane++) {
      for (let pair = firstPair[plane], other = neighbours[2 * plane]; pair < firstPair[plane + 1]; pair++, other++) {
        for (let i = 0; i < dimension; i++) {
          for (let j = 0; j < dimension; j++) {
            if (this.#blocks === 1 && i !== j) continue;
            const own = 8 * (i * stride + plane * strides[2]);
            const far = 8 * (j * stride + other * strides[2]);
            const entries = this.blockAt(patch, pair, (dimension * i + j) % this.#blocks);
            team.kernels.couplePlanes(band, sizes[0], sizes[1], lines, entries, x + own, y + own, x + far, y + far);
          }
        }
      }
    }
  }
}

function forEachBlock(
  { layouts }: Workspace,
  { patch, from, to }: Slab,
  contractions: Contraction[],
  write: (pair: number, neighbour: number) => void,
): void {
  const { firstPair } = layouts[patch].axes[2];
  for (let plane = from; plane < to; plane++) {
    for (const contraction of contractions) contraction.advanceTo(plane);
    for (let pair = firstPair[plane]; pair < firstPair[plane + 1]; pair++) write(pair, pair - firstPair[plane]);
  }
}

/** ∫ density Nᵢ Nⱼ, for each component. */
export function assembleMass(workspace: Workspace, vectors: Displacements, density: Field[]): VectorMatrix {
  const { team, shapes } = workspace;
  const matrix = new VectorMatrix(workspace, vectors, false);
  const integrands = shapes.map((shape, patch) => densityIntegrand(team, patch, shape, [density[patch]]));
  const [tables, slabs] = [chooseTables(workspace, integrands), balancedSlabs(workspace)];
  team.each(slabs.length, (task) => {
    const { patch } = slabs[task];
    const form = { tables: tables[patch](), sample: integrands[patch].sample, terms: MASS_TERMS };
    const contraction = new Contraction(team, form);
    forEachBlock(workspace, slabs[task], [contraction], (pair, neighbour) =>
      contraction.writeBlock(neighbour, matrix.blockAt(patch, pair, 0)),
    );
  });
  return matrix;
}

/**
 * The blocks (i, j) and (j, i) are the sum and the difference of a symmetric and a skew form, so nine contractions
 * make all nine. They share one rule, under which a rigid motion has no strain at any sample.
 */
export function assembleStiffness(
  workspace: Workspace,
  vectors: Displacements,
  moduli: Moduli,
  shifted?: { mass: VectorMatrix; shift: number },
): VectorMatrix {
  const { team, layouts } = workspace;
  const { dimension } = vectors;
  const matrix = new VectorMatrix(workspace, vectors, true);
  const couplings: Coupling[] = [];
  for (let i = 0; i < dimension; i++) for (let j = i; j < dimension; j++) couplings.push({ i, j });
  const diagonal = couplings.filter(({ i, j }) => i === j);
  const tables = chooseTables(
    workspace,
    layouts.map((_, patch) => couplingIntegrand(workspace, patch, moduli, ...diagonal)),
  );
  const slabs = balancedSlabs(workspace);
  team.each(slabs.length * couplings.length, (task) => {
    const [slab, { i, j }] = [slabs[Math.floor(task / couplings.length)], couplings[task % couplings.length]];
    const { patch } = slab;
    const length = blockLength(layouts[patch]);
    const contractions = (i === j ? [false] : [false, true]).map((skew) => {
      const { sample } = couplingIntegrand(workspace, patch, moduli, { i, j, skew });
      return new Contraction(team, { tables: tables[patch](), sample, terms: skew ? SKEW_TERMS : undefined });
    });
    const [symmetric, skew] = contractions.map(() => addressOf(team.scratch.take(length)));
    const targets = team.scratch.placeIntegers(Int32Array.of(dimension * i + j, dimension * j + i));
    forEachBlock(workspace, slab, contractions, (pair, neighbour) => {
      const own = matrix.blockAt(patch, pair, dimension * i + j);
      contractions[0].writeBlock(neighbour, i === j ? own : symmetric);
      contractions[1]?.writeBlock(neighbour, skew);
      if (i !== j) team.kernels.mirror(1, length, symmetric, skew, targets, matrix.blockAt(patch, pair, 0));
      else if (shifted) team.kernels.combine(length, own, own, shifted.shift, shifted.mass.blockAt(patch, pair, 0));
    });
  });
  return matrix;
}
