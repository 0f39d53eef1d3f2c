import { QueryError } from './query-error.js';

export interface SortOrder<Key> {
  key: Key;
  descending: boolean;
}

/** Reads `KEY`, `-KEY`, `KEY:asc` or `KEY:desc`. */
export function parseSort<Key extends string>(sort: string, keys: readonly Key[]): SortOrder<Key> {
  const match = /^([-+]?)(\w+)(?::(asc|desc))?$/.exec(sort.trim());
  const key = keys.find((candidate) => candidate === match?.[2]);
  if (!match || !key) throw new QueryError('bad-request', `cannot sort by "${sort}"; use one of ${keys.join(', ')}`);
  return { key, descending: match[1] === '-' || match[3] === 'desc' };
}
