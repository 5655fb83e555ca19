import type { SparsePattern } from "../../../numerics/sparse/sparse-matrix.ts";
import type { Basis } from "../basis/basis.ts";
import { SLOTS } from "../basis/basis.ts";
import type { Tie } from "./ties.ts";

/** Lists of integers, one after another. */
export interface Lists {
  starts: Int32Array;
  items: Int32Array;
}

/** Collects lists with no repeats, of integers below `size`. */
class ListBuilder {
  readonly starts: Int32Array;
  readonly #seen: Int32Array;
  #items: Int32Array;
  #length = 0;
  #list = 0;

  constructor(lists: number, size: number, guess: number) {
    this.starts = new Int32Array(lists + 1);
    this.#seen = new Int32Array(size).fill(-1);
    this.#items = new Int32Array(guess);
  }

  add(source: Int32Array, from: number, to: number): void {
    if (this.#length + to - from > this.#items.length) {
      const larger = new Int32Array(2 * (this.#length + to - from));
      larger.set(this.#items);
      this.#items = larger;
    }
    const seen = this.#seen;
    const items = this.#items;
    const list = this.#list;
    let length = this.#length;
    for (let at = from; at < to; at++) {
      const item = source[at];
      if (seen[item] === list) continue;
      seen[item] = list;
      items[length++] = item;
    }
    this.#length = length;
  }

  next(): void {
    this.starts[++this.#list] = this.#length;
  }

  get lists(): Lists {
    return { starts: this.starts, items: this.#items.subarray(0, this.#length) };
  }
}

/** For each integer below `size`, the lists that hold it, ascending. */
function transpose({ starts, items }: Lists, size: number): Lists {
  const ends = new Int32Array(size + 2);
  for (let at = 0; at < items.length; at++) ends[items[at] + 2]++;
  for (let item = 2; item < ends.length; item++) ends[item] += ends[item - 1];
  const holders = new Int32Array(items.length);
  for (let list = 0; list + 1 < starts.length; list++)
    for (let at = starts[list]; at < starts[list + 1]; at++) holders[ends[items[at] + 1]++] = list;
  return { starts: ends.subarray(0, size + 1), items: holders };
}

/** The unknowns of each leaf, and then of each tie. */
export function elementsOf({ leaves, dofs, rows, starts, unknowns }: Basis, ties: Pick<Tie, "leaves">[]): Lists {
  const builder = new ListBuilder(leaves.length + ties.length, dofs, 2 * rows.length);
  const addLeaf = (leaf: number): void => {
    for (let slot = SLOTS * leaf; slot < SLOTS * (leaf + 1); slot++)
      builder.add(unknowns, starts[rows[slot]], starts[rows[slot] + 1]);
  };
  for (let leaf = 0; leaf < leaves.length; leaf++) {
    addLeaf(leaf);
    builder.next();
  }
  for (const tie of ties) {
    tie.leaves.forEach(addLeaf);
    builder.next();
  }
  return builder.lists;
}

export function patternOf(elements: Lists, size: number): SparsePattern {
  const holders = transpose(elements, size);
  const builder = new ListBuilder(size, size, 140 * size);
  for (let row = 0; row < size; row++) {
    for (let at = holders.starts[row]; at < holders.starts[row + 1]; at++)
      builder.add(elements.items, elements.starts[holders.items[at]], elements.starts[holders.items[at] + 1]);
    builder.next();
  }
  // It is symmetric, so transposing only sorts it.
  const { starts, items } = transpose(builder.lists, size);
  return { size, starts, columns: items };
}
