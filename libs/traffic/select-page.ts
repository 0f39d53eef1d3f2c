import { QueryError } from '../contracts/query-error.js';
import { parseSort } from '../contracts/sort-order.js';
import { DEFAULT_PAGE_ROWS, MAX_PAGE_ROWS, type Page, type PageQuery } from '../contracts/traffic-queries.js';

export type SortValue = number | string | null;
export type SortKeys<Item, Key extends string = string> = Record<Key, (item: Item) => SortValue>;

interface Candidate<Item> {
  value: SortValue;
  item: Item;
}

/** Below this, sorting again costs more than it saves. */
const MIN_SPARE_CANDIDATES = 256;

/** Items without a value come last in either order. */
function compareValues(a: SortValue, b: SortValue, sign: number): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? 1 : -1;
  return a < b ? -sign : sign;
}

/**
 * One sorted page of the items that pass `test`, without sorting them all: only the best so far are kept.
 * Ties keep the order of `items`, so pages never overlap.
 */
export function selectPage<Item>(
  items: readonly Item[],
  test: (item: Item) => boolean,
  keys: SortKeys<Item>,
  { sort, limit = DEFAULT_PAGE_ROWS, offset = 0 }: PageQuery,
): Page<Item> {
  if (limit > MAX_PAGE_ROWS)
    throw new QueryError('too-large', `a page holds at most ${MAX_PAGE_ROWS} rows; use offset`);
  const { key, descending } = parseSort(sort || '-bytes', Object.keys(keys));
  const valueOf = keys[key];
  const sign = descending ? -1 : 1;
  const wanted = offset + limit;
  const best: Candidate<Item>[] = [];
  const trim = (): void => {
    best.sort((a, b) => compareValues(a.value, b.value, sign)).splice(wanted);
  };

  let total = 0;
  let worstKept: Candidate<Item> | undefined;
  for (const item of items) {
    if (!test(item)) continue;
    total++;
    if (limit === 0) continue;
    const value = valueOf(item);
    if (worstKept && compareValues(value, worstKept.value, sign) >= 0) continue;
    if (best.push({ value, item }) < wanted + Math.max(wanted, MIN_SPARE_CANDIDATES)) continue;
    trim();
    worstKept = best.at(-1);
  }
  trim();
  return { total, items: best.slice(offset).map(({ item }) => item) };
}
