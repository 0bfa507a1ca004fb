/** Choices that are the same for the same seed. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed >>> 0;
  }

  /** From 0 up to, but not including, `limit`. */
  below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * limit);
  }

  pick<Item>(items: ArrayLike<Item>): Item | undefined {
    return items[this.below(items.length)];
  }

  /** At most `count` of them, in their order. */
  some<Item>(items: readonly Item[], count: number): Item[] {
    let wanted = count;
    return items.filter((_, at) => this.below(items.length - at) < wanted && wanted-- > 0);
  }
}
