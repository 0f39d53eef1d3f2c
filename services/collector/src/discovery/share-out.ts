/** Who is in a pool, and who reads each of its probes. */
export interface PoolState {
  collectors: string[];
  /** By endpoint: the collector that reads it, or null. */
  holders: Map<string, string | null>;
}

export interface Moves {
  claim: string[];
  release: string[];
}

export function heldBy({ holders }: PoolState, collector: string | null): string[] {
  return [...holders.keys()].filter((endpoint) => holders.get(endpoint) === collector).sort();
}

/**
 * What one collector does next. When all repeat this, every probe gets a reader and the shares differ by at most one.
 * A probe stays where it is unless that balance needs it elsewhere, since a move splits its flows in the live view.
 */
export function nextMoves(state: PoolState, me: string): Moves {
  const mine = heldBy(state, me);
  const free = heldBy(state, null);
  const evenShare = state.holders.size / state.collectors.length;
  const least = Math.min(...state.collectors.map((collector) => heldBy(state, collector).length));
  if (free.length > 0) {
    const wanted = Math.max(Math.floor(evenShare) - mine.length, mine.length === least ? 1 : 0);
    return { claim: free.slice(0, wanted), release: [] };
  }
  const surplus = Math.max(mine.length - Math.ceil(evenShare), mine.length > least + 1 ? 1 : 0);
  return { claim: [], release: mine.slice(0, surplus) };
}
