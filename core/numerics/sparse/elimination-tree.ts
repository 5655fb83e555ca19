import type { SparsePattern } from "./sparse-matrix.ts";

/** An order of elimination in which every subtree is consecutive. All but `order`'s values count in that order. */
export interface EliminationTree {
  order: Int32Array;
  /** The inverse of `order`. */
  positions: Int32Array;
  /** -1 for a root. */
  parents: Int32Array;
  /** The entries in each column of the factor, with the diagonal. */
  counts: Int32Array;
}

function inverseOf(order: Int32Array): Int32Array {
  const positions = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) positions[order[at]] = at;
  return positions;
}

function parentsOf({ size, starts, columns }: SparsePattern, order: Int32Array): Int32Array {
  const positions = inverseOf(order);
  const parents = new Int32Array(size).fill(-1);
  const shortcuts = new Int32Array(size).fill(-1);
  for (let row = 0; row < size; row++) {
    for (let at = starts[order[row]], end = starts[order[row] + 1]; at < end; at++) {
      let node = positions[columns[at]];
      while (node !== -1 && node < row) {
        const next = shortcuts[node];
        shortcuts[node] = row;
        if (next === -1) parents[node] = row;
        node = next;
      }
    }
  }
  return parents;
}

function subtreeSizes(parents: Int32Array): Int32Array {
  const sizes = new Int32Array(parents.length).fill(1);
  for (let node = 0; node < parents.length; node++) if (parents[node] >= 0) sizes[parents[node]] += sizes[node];
  return sizes;
}

/** The place of each node when every node follows its descendants directly. */
function postorderPlaces(parents: Int32Array): Int32Array {
  const sizes = subtreeSizes(parents);
  const places = new Int32Array(parents.length);
  // The last free place below each node, shifted by one so that the roots have a parent too.
  const free = new Int32Array(parents.length + 1);
  free[0] = parents.length - 1;
  for (let node = parents.length - 1; node >= 0; node--) {
    places[node] = free[parents[node] + 1];
    free[parents[node] + 1] -= sizes[node];
    free[node + 1] = places[node] - 1;
  }
  return places;
}

/**
 * After Gilbert, Ng and Peyton. A row of the factor is a subtree: +1 at each of its leaves, and -1 where two paths join
 * and above its root, add up to 1 on exactly its nodes.
 */
function columnCounts({ size, starts, columns }: SparsePattern, tree: Omit<EliminationTree, "counts">): Int32Array {
  const { order, positions, parents } = tree;
  const sizes = subtreeSizes(parents);
  const counts = sizes.map((nodes) => (nodes === 1 ? 1 : 0));
  const lastLeaves = new Int32Array(size).fill(-1);
  const sets = new Int32Array(size).map((_, node) => node);
  for (let column = 0; column < size; column++) {
    const firstDescendant = column - sizes[column] + 1;
    for (let at = starts[order[column]], end = starts[order[column] + 1]; at < end; at++) {
      const row = positions[columns[at]];
      if (row <= column || lastLeaves[row] >= firstDescendant) continue;
      counts[column]++;
      let join = lastLeaves[row];
      lastLeaves[row] = column;
      if (join === -1) continue;
      while (sets[join] !== join) join = sets[join] = sets[sets[join]];
      counts[join]--;
    }
    if (parents[column] === -1) continue;
    counts[parents[column]]--;
    sets[column] = parents[column];
  }
  for (let node = 0; node < size; node++) if (parents[node] >= 0) counts[parents[node]] += counts[node];
  return counts;
}

export function eliminationTree(pattern: SparsePattern, given: Int32Array): EliminationTree {
  const givenParents = parentsOf(pattern, given);
  const places = postorderPlaces(givenParents);
  const order = new Int32Array(pattern.size);
  const parents = new Int32Array(pattern.size);
  for (let node = 0; node < pattern.size; node++) {
    order[places[node]] = given[node];
    parents[places[node]] = givenParents[node] === -1 ? -1 : places[givenParents[node]];
  }
  const tree = { order, positions: inverseOf(order), parents };
  return { ...tree, counts: columnCounts(pattern, tree) };
}
