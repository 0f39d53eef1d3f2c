type Plain = Record<string, unknown>;

function addTwo(a: unknown, b: unknown): unknown {
  if (a === undefined || a === null) return b ?? a;
  if (typeof a === 'number' && typeof b === 'number') return a + b;
  if (typeof a !== 'object' || typeof b !== 'object' || b === null) return a;
  if (Array.isArray(a) && Array.isArray(b)) {
    return Array.from({ length: Math.max(a.length, b.length) }, (_, index) => addTwo(a[index], b[index]));
  }
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return Object.fromEntries([...keys].map((key) => [key, addTwo((a as Plain)[key], (b as Plain)[key])]));
}

/** Adds up trees of counters, of which there must be at least one. A leaf that is no number is the first non-null. */
export function addUp<Counters>(all: readonly Counters[]): Counters {
  return all.reduce((sum, each) => addTwo(sum, each) as Counters);
}

/** The first item, with the named counters added up over all items, and its nulls filled in from the others. */
export function joinFields<Item extends object>(all: readonly Item[], counters: readonly (keyof Item)[]): Item {
  const joined = { ...all[0] };
  for (const each of all) for (const key of Object.keys(each) as (keyof Item)[]) joined[key] ??= each[key];
  for (const key of counters) joined[key] = addUp(all.map((each) => each[key]));
  return joined;
}

/** One item for each key, in the order in which the keys first come. */
export function joinBy<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => unknown,
  join: (same: Item[]) => Item,
): Item[] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()].map((same) => (same.length === 1 ? same[0] : join(same)));
}

/** From the earliest `first` to the latest `last`. */
export function spanOf(all: readonly { first: number; last: number }[]): { first: number; last: number } {
  return { first: Math.min(...all.map(({ first }) => first)), last: Math.max(...all.map(({ last }) => last)) };
}

export const byBytes = (a: { bytes: number }, b: { bytes: number }): number => b.bytes - a.bytes;
