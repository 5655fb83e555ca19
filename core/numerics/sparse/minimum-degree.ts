import type { SparsePattern } from "./sparse-matrix.ts";

const NONE = -1;

/** Nodes in lists by an integer score, of which the lowest is wanted again and again. */
class Buckets {
  readonly #heads: Int32Array;
  readonly #next: Int32Array;
  readonly #previous: Int32Array;
  readonly #scores: Int32Array;
  #lowest = 0;

  constructor(size: number) {
    this.#heads = new Int32Array(size + 1).fill(NONE);
    this.#next = new Int32Array(size);
    this.#previous = new Int32Array(size);
    this.#scores = new Int32Array(size);
  }

  insert(node: number, score: number): void {
    const head = this.#heads[score];
    this.#next[node] = head;
    this.#previous[node] = NONE;
    if (head !== NONE) this.#previous[head] = node;
    this.#heads[score] = node;
    this.#scores[node] = score;
    this.#lowest = Math.min(this.#lowest, score);
  }

  remove(node: number): void {
    const next = this.#next[node];
    const previous = this.#previous[node];
    if (next !== NONE) this.#previous[next] = previous;
    if (previous === NONE) this.#heads[this.#scores[node]] = next;
    else this.#next[previous] = next;
  }

  takeLowest(): number {
    while (this.#heads[this.#lowest] === NONE) this.#lowest++;
    const node = this.#heads[this.#lowest];
    this.remove(node);
    return node;
  }
}

/**
 * The quotient graph of an elimination. An eliminated node becomes an element, which stands for the clique of its
 * neighbours. Nodes with the same neighbours are merged, and counted by a weight.
 */
class Elimination {
  readonly order: Int32Array;
  done = 0;
  readonly #starts: Int32Array;
  /** For each node its elements, then its neighbours outside them. The list never grows. */
  readonly #lists: Int32Array;
  readonly #elementCounts: Int32Array;
  readonly #lengths: Int32Array;
  /** 0 once a node is merged or eliminated. */
  readonly #weights: Int32Array;
  readonly #degrees: Int32Array;
  /** Rings of merged nodes. */
  readonly #ring: Int32Array;
  readonly #members: (Int32Array | undefined)[];
  /** The weight of an element's members; 0 once another has absorbed it. */
  readonly #sizes: Int32Array;
  /** That weight less the part in the pivot's element. */
  readonly #outside: Int32Array;
  /** The last pivot to meet each node or element. */
  readonly #met: Int32Array;
  readonly #marks: Int32Array;
  #mark = 0;
  readonly #hashes: Int32Array;
  readonly #hashHeads: Int32Array;
  readonly #hashNext: Int32Array;
  readonly #gathered: Int32Array;
  readonly #buckets: Buckets;

  constructor({ size, starts, columns }: SparsePattern) {
    const integers = (): Int32Array => new Int32Array(size);
    this.order = integers();
    this.#starts = starts;
    this.#lists = columns.slice(0, starts[size]);
    this.#elementCounts = integers();
    this.#lengths = integers().map((_, node) => starts[node + 1] - starts[node]);
    this.#weights = integers().fill(1);
    this.#degrees = this.#lengths.map((length) => Math.max(0, length - 1));
    this.#ring = integers().map((_, node) => node);
    this.#members = new Array(size).fill(undefined);
    this.#sizes = integers();
    this.#outside = integers();
    this.#met = integers().fill(NONE);
    this.#marks = integers();
    this.#hashes = integers();
    this.#hashHeads = integers().fill(NONE);
    this.#hashNext = integers();
    this.#gathered = integers();
    this.#buckets = new Buckets(size);
    for (let node = size - 1; node >= 0; node--) this.#buckets.insert(node, this.#degrees[node]);
  }

  step(): void {
    const pivot = this.#buckets.takeLowest();
    this.#emit(pivot);
    const clique = this.#gather(pivot);
    this.#measureOverlaps(pivot, clique);
    for (let at = 0; at < clique.length; at++) this.#prune(clique[at], pivot);
    for (let at = 0; at < clique.length; at++) this.#mergeTwins(clique[at]);
    this.#rescore(pivot, clique);
  }

  #emit(node: number): void {
    let member = node;
    do {
      this.order[this.done++] = member;
      member = this.#ring[member];
    } while (member !== node);
    this.#weights[node] = 0;
  }

  /** The pivot's neighbours, direct or through its elements, which it absorbs. */
  #gather(pivot: number): Int32Array {
    const start = this.#starts[pivot];
    const firstNode = start + this.#elementCounts[pivot];
    let count = this.#collect(pivot, this.#lists.subarray(firstNode, start + this.#lengths[pivot]), 0);
    for (let at = start; at < firstNode; at++) {
      const element = this.#lists[at];
      if (this.#sizes[element] > 0) count = this.#collect(pivot, this.#members[element] as Int32Array, count);
      this.#sizes[element] = 0;
      this.#members[element] = undefined;
    }
    return this.#gathered.subarray(0, count);
  }

  #collect(pivot: number, nodes: Int32Array, from: number): number {
    let count = from;
    for (let at = 0; at < nodes.length; at++) {
      const node = nodes[at];
      if (this.#weights[node] === 0 || this.#met[node] === pivot) continue;
      this.#met[node] = pivot;
      this.#gathered[count++] = node;
      this.#buckets.remove(node);
    }
    return count;
  }

  #measureOverlaps(pivot: number, clique: Int32Array): void {
    const lists = this.#lists;
    const met = this.#met;
    const outside = this.#outside;
    for (let index = 0; index < clique.length; index++) {
      const node = clique[index];
      const end = this.#starts[node] + this.#elementCounts[node];
      for (let at = this.#starts[node]; at < end; at++) {
        const element = lists[at];
        if (met[element] !== pivot) outside[element] = this.#sizes[element];
        met[element] = pivot;
        outside[element] -= this.#weights[node];
      }
    }
  }

  /** Drops from a node's list what the pivot's element covers, and bounds its degree outside that element. */
  #prune(node: number, pivot: number): void {
    const lists = this.#lists;
    const weights = this.#weights;
    const met = this.#met;
    const start = this.#starts[node];
    const firstNode = start + this.#elementCounts[node];
    const end = start + this.#lengths[node];
    let kept = start;
    let degree = 0;
    let hash = 0;
    for (let at = start; at < firstNode; at++) {
      const element = lists[at];
      if (this.#outside[element] <= 0) this.#sizes[element] = 0;
      else {
        degree += this.#outside[element];
        hash = (hash + element) | 0;
        lists[kept++] = element;
      }
    }
    const slot = kept;
    for (let at = firstNode; at < end; at++) {
      const other = lists[at];
      if (weights[other] === 0 || met[other] === pivot) continue;
      degree += weights[other];
      hash = (hash + other) | 0;
      lists[kept++] = other;
    }
    if (degree === 0) {
      this.#emit(node);
      return;
    }
    lists[kept] = lists[slot];
    lists[slot] = pivot;
    this.#elementCounts[node] = slot - start + 1;
    this.#lengths[node] = kept - start + 1;
    this.#degrees[node] = Math.min(this.#degrees[node], degree);
    const bucket = (hash >>> 0) % weights.length;
    this.#hashes[node] = bucket;
    this.#hashNext[node] = this.#hashHeads[bucket];
    this.#hashHeads[bucket] = node;
  }

  /** Merges the nodes with equal lists among those that share a hash with this one. */
  #mergeTwins(member: number): void {
    const lists = this.#lists;
    const weights = this.#weights;
    const next = this.#hashNext;
    if (weights[member] === 0) return;
    const head = this.#hashHeads[this.#hashes[member]];
    this.#hashHeads[this.#hashes[member]] = NONE;
    for (let node = head; node !== NONE && next[node] !== NONE; node = next[node]) {
      if (weights[node] === 0) continue;
      const length = this.#lengths[node];
      const mark = ++this.#mark;
      for (let at = 0; at < length; at++) this.#marks[lists[this.#starts[node] + at]] = mark;
      for (let other = next[node]; other !== NONE; other = next[other]) {
        if (weights[other] === 0 || this.#lengths[other] !== length) continue;
        let at = 0;
        while (at < length && this.#marks[lists[this.#starts[other] + at]] === mark) at++;
        if (at < length) continue;
        weights[node] += weights[other];
        weights[other] = 0;
        const after = this.#ring[node];
        this.#ring[node] = this.#ring[other];
        this.#ring[other] = after;
      }
    }
  }

  #rescore(pivot: number, clique: Int32Array): void {
    const weights = this.#weights;
    let count = 0;
    let size = 0;
    for (let at = 0; at < clique.length; at++) {
      size += weights[clique[at]];
      if (weights[clique[at]] > 0) clique[count++] = clique[at];
    }
    this.#members[pivot] = clique.slice(0, count);
    this.#sizes[pivot] = size;
    for (let at = 0; at < count; at++) {
      const node = clique[at];
      const degree = Math.min(this.#degrees[node] + size, weights.length - this.done) - weights[node];
      this.#degrees[node] = degree;
      this.#buckets.insert(node, degree);
    }
  }
}

/** An order of elimination that keeps the factor sparse, by the approximate degrees of Amestoy, Davis and Duff. */
export function minimumDegree(pattern: SparsePattern): Int32Array {
  const elimination = new Elimination(pattern);
  while (elimination.done < pattern.size) elimination.step();
  return elimination.order;
}
