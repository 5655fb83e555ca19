/** Items, numbered from 0, in groups that only ever merge. */
export class Groups {
  readonly #parents: Int32Array;

  constructor(count: number) {
    this.#parents = new Int32Array(count).map((_, item) => item);
  }

  /** The lowest item of the group. */
  leader(item: number): number {
    const parents = this.#parents;
    let at = item;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  merge(first: number, second: number): void {
    const a = this.leader(first);
    const b = this.leader(second);
    this.#parents[Math.max(a, b)] = Math.min(a, b);
  }
}
