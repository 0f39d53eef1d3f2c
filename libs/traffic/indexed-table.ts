const INITIAL_BUCKETS = 1024;

export interface TableItem<Item> {
  /** Rises with each new item. */
  readonly id: number;
  readonly hash: number;
  /** The table's own. */
  nextInBucket: Item | null;
}

/** Items in their order of arrival, with a hash index. Unlike a Map's, its look-ups can be prefetched step by step. */
export class IndexedTable<Item extends TableItem<Item>> {
  private readonly items: Item[] = [];
  private buckets = new Array<Item | null>(INITIAL_BUCKETS).fill(null);

  get all(): readonly Item[] {
    return this.items;
  }

  /** The newest item of the bucket. Older ones follow by `nextInBucket`. */
  first(hash: number): Item | null {
    return this.buckets[hash & (this.buckets.length - 1)];
  }

  add(item: Item): void {
    if (2 * this.items.push(item) > this.buckets.length) this.grow();
    this.link(item);
  }

  /** The place in `all` of the first item whose id is at least `id`. */
  indexFrom(id: number): number {
    let low = 0;
    for (let high = this.items.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.items[middle].id < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Removes in one pass, and returns what it removed. */
  remove(test: (item: Item) => boolean): Item[] {
    const { items } = this;
    const removed: Item[] = [];
    let kept = 0;
    for (let at = 0; at < items.length; at++) {
      const item = items[at];
      if (test(item)) removed.push(item);
      else if (kept++ < at) items[kept - 1] = item;
    }
    items.length = kept;
    for (const item of removed) this.unlink(item);
    return removed;
  }

  /** Takes an item out of the index only, if it is still there. */
  unlink(item: Item): void {
    const bucket = item.hash & (this.buckets.length - 1);
    let before = this.buckets[bucket];
    if (before === item) this.buckets[bucket] = item.nextInBucket;
    else {
      while (before && before.nextInBucket !== item) before = before.nextInBucket;
      if (before) before.nextInBucket = item.nextInBucket;
    }
    item.nextInBucket = null;
  }

  private link(item: Item): void {
    const bucket = item.hash & (this.buckets.length - 1);
    item.nextInBucket = this.buckets[bucket];
    this.buckets[bucket] = item;
  }

  private grow(): void {
    const linked: Item[] = [];
    for (const first of this.buckets) for (let item = first; item; item = item.nextInBucket) linked.push(item);
    this.buckets = new Array<Item | null>(4 * this.buckets.length).fill(null);
    for (const item of linked.reverse()) this.link(item);
  }
}
