import { type EliminationTree, eliminationTree } from "./elimination-tree.ts";
import { minimumDegree } from "./minimum-degree.ts";
import type { SparsePattern } from "./sparse-matrix.ts";

/** What a Cholesky factor will be and cost, known from the pattern alone. */
export interface Analysis {
  pattern: SparsePattern;
  /** Unknowns to a node. */
  block: number;
  tree: EliminationTree;
  /** The first column of each supernode, in nodes, then their count. Its columns are stored with the same rows. */
  supernodes: Int32Array;
  unknowns: number;
  /** Numbers that the factor stores. */
  entries: number;
  /** Of one factorization. A solve takes four for each entry. */
  flops: number;
  /** Of a team's memory. */
  bytes: number;
}

/** Supernodes are stored in panels of at most this many columns, which stay in cache and are shared among threads. */
export const PANEL_WIDTH = 48;

/** Narrow supernodes are slow, so they may store more zeros to become wider. */
const zerosAllowed = (width: number): number => (width <= 6 ? 0.6 : width <= 18 ? 0.25 : width <= 48 ? 0.08 : 0.02);

function supernodesOf({ parents, counts }: EliminationTree, block: number): Int32Array {
  const firsts: number[] = [];
  let needed = 0;
  for (let first = 0, end = 1; first < parents.length; first = end++) {
    let own = counts[first];
    while (parents[end - 1] === end && counts[end] === counts[end - 1] - 1) own += counts[end++];
    const width = end - (firsts.at(-1) ?? 0);
    const stored = width * counts[end - 1] + (width * (width - 1)) / 2;
    const joins =
      first > 0 && parents[first - 1] === first && 1 - (needed + own) / stored <= zerosAllowed(block * width);
    if (!joins) firsts.push(first);
    needed = joins ? needed + own : own;
  }
  return Int32Array.from([...firsts, parents.length]);
}

/** Orders the nodes and predicts the factor. With `block` 3, each entry of the pattern stands for 3 x 3 numbers. */
export function analyze(pattern: SparsePattern, block = 1): Analysis {
  const tree = eliminationTree(pattern, minimumDegree(pattern));
  const supernodes = supernodesOf(tree, block);
  let [entries, flops, indices] = [0, 0, 0];
  for (let supernode = 0; supernode + 1 < supernodes.length; supernode++) {
    const end = supernodes[supernode + 1];
    const width = block * (end - supernodes[supernode]);
    const height = width + block * (tree.counts[end - 1] - 1);
    indices += height;
    for (let column = 0; column < width; column++) {
      entries += height - column + (column % PANEL_WIDTH);
      flops += (height - column) ** 2;
    }
  }
  const unknowns = block * pattern.size;
  return { pattern, block, tree, supernodes, unknowns, entries, flops, bytes: 8 * entries + 4 * indices };
}
