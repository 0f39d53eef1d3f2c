import type { HistorySearches } from '../../../../libs/contracts/history-queries.js';
import type { HistoryExtent } from '../../../../libs/contracts/history-views.js';
import { storedInterfaces } from './extent.js';
import { scanFlows, searchFlows } from './flow-search.js';
import { searchGroups } from './group-search.js';
import { searchHosts } from './host-search.js';
import { Selection, type SearchContext } from './selection.js';
import { placeOf } from './stored-flow.js';

export interface Searches extends HistorySearches {
  storedInterfaces(query: Record<never, never>): HistoryExtent['interfaces'];
}

/** Reads the files directly, and blocks while it does: for a worker thread or the command line. */
export function searchesOf(context: SearchContext): Searches {
  return {
    historyFlows: (query) => searchFlows(new Selection(query, context), query),
    historyGroups: (query) => searchGroups(new Selection(query, context), query),
    historyHosts: (query) => searchHosts(new Selection(query, context), query),
    historyScan(query) {
      const from = Math.max(query.from ?? 0, placeOf(query.after).period);
      return scanFlows(new Selection({ ...query, from }, context), query);
    },
    storedInterfaces: () => storedInterfaces(context.dataDir),
  };
}
