const number = new Float64Array(3);
const words = new Int32Array(number.buffer);

/** Gives equal triples of numbers the same index. It is emptied and used again, since cells are many and small. */
export class PointTable {
  #slots = new Int32Array(0);
  #keys = new Float64Array(0);
  #mask = 0;
  count = 0;

  /** Empties it, with room for `most` points. */
  reset(most: number): this {
    const size = 2 ** Math.ceil(Math.log2(2 * most + 2));
    if (size > this.#slots.length) [this.#slots, this.#keys] = [new Int32Array(size), new Float64Array(1.5 * size)];
    this.#slots.fill(-1, 0, size);
    this.#mask = size - 1;
    this.count = 0;
    return this;
  }

  /** Counts up from 0 in the order of first appearance. */
  indexOf(x: number, y: number, z: number): number {
    const slots = this.#slots;
    const keys = this.#keys;
    // Adding 0 turns -0 into 0.
    number[0] = x + 0;
    number[1] = y + 0;
    number[2] = z + 0;
    let hash = 0;
    for (let word = 0; word < 6; word++) {
      hash = Math.imul(hash ^ words[word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & this.#mask; ; slot = (slot + 1) & this.#mask) {
      const index = slots[slot];
      if (index < 0) {
        keys[3 * this.count] = x;
        keys[3 * this.count + 1] = y;
        keys[3 * this.count + 2] = z;
        slots[slot] = this.count;
        return this.count++;
      }
      if (keys[3 * index] === x && keys[3 * index + 1] === y && keys[3 * index + 2] === z) return index;
    }
  }
}
