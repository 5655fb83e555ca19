/** A binary heap of whole numbers, least priority first. */
export class PriorityQueue {
  readonly #items: number[] = [];
  readonly #priorities: number[] = [];

  push(item: number, priority: number): void {
    let at = this.#items.length;
    for (let parent = (at - 1) >> 1; at > 0 && this.#priorities[parent] > priority; parent = (at - 1) >> 1) {
      this.#put(at, this.#items[parent], this.#priorities[parent]);
      at = parent;
    }
    this.#put(at, item, priority);
  }

  pop(): number | undefined {
    const priorities = this.#priorities;
    const first = this.#items[0];
    const item = this.#items.pop();
    const priority = priorities.pop();
    if (item === undefined || priority === undefined || priorities.length === 0) return item;
    let at = 0;
    for (let child = 1; child < priorities.length; child = 2 * at + 1) {
      if (child + 1 < priorities.length && priorities[child + 1] < priorities[child]) child++;
      if (priorities[child] >= priority) break;
      this.#put(at, this.#items[child], priorities[child]);
      at = child;
    }
    this.#put(at, item, priority);
    return first;
  }

  #put(at: number, item: number, priority: number): void {
    this.#items[at] = item;
    this.#priorities[at] = priority;
  }
}
