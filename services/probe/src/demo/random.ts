/** A seeded generator (xorshift32): the same seed gives the same traffic. */
export class Random {
  private state: number;

  constructor(seed: number) {
    // Spreads small seeds over all bits; a state of 0 would never change.
    this.state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  }

  uint32(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return this.state >>> 0;
  }

  between(low: number, high: number): number {
    return low + (this.uint32() / 2 ** 32) * (high - low);
  }

  /** From `low` up to, but without, `high`. */
  integer(low: number, high: number): number {
    return Math.floor(this.between(low, high));
  }

  /** Each order of magnitude is equally likely, as with the sizes of downloads. */
  size(low: number, high: number): number {
    return Math.round(low * (high / low) ** this.between(0, 1));
  }

  /** The wait for the next of events that come every `mean` seconds on average. */
  wait(mean: number): number {
    return -mean * Math.log(1 - this.between(0, 1));
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, items.length)];
  }

  /** Like `pick`, but favours the start of the list. */
  favourite<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.between(0, 1) ** 1.7 * items.length)];
  }

  bytes(count: number): Buffer {
    const bytes = Buffer.allocUnsafe(count);
    for (let at = 0; at < count; at++) bytes[at] = this.uint32() >>> 24;
    return bytes;
  }
}
