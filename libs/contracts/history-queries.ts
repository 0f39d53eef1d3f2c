import type { HistoryExtent, StoredFlow, StoredFlowPage, StoredGroups, StoredHosts } from './history-views.js';
import type { PageQuery, Scope } from './traffic-queries.js';
import type { HistoricalLoad } from './traffic-views.js';

export const HISTORICAL_NAME = 'Historical';

/** The most that `offset` and `limit` may add up to. */
export const MAX_HISTORY_DEPTH = 100_000;
export const MAX_EXPORT_ROWS = 1_000_000;
/** The most groups or hosts in one answer. */
export const MAX_TOP = 1000;
export { DEFAULT_TOP } from './traffic-queries.js';
export const MAX_DIMENSIONS = 4;
/** After this long a search is cancelled. */
export const SEARCH_LIMIT_MS = 300_000;

/**
 * `host` is a flow's local end, or its client if both or neither are local, and `peer` is the other end; so each flow
 * is in one group. `country` and `asn` are the peer's, or else the host's. `port` is the server's.
 * `group` is all of the host's groups together.
 */
export const HISTORY_DIMENSIONS = [
  'host',
  'peer',
  'client',
  'server',
  'app',
  'l7',
  'category',
  'proto',
  'port',
  'country',
  'asn',
  'vlan',
  'name',
  'exporter',
  'probe',
  'site',
  'group',
] as const;
export type HistoryDimension = (typeof HISTORY_DIMENSIONS)[number];

export const HISTORY_METRICS = ['bytes', 'packets', 'flows'] as const;
export type HistoryMetric = (typeof HISTORY_METRICS)[number];

export const HOST_RANKINGS = ['bytes', 'sent', 'received', 'packets'] as const;
export type HostRanking = (typeof HOST_RANKINGS)[number];

/** A row is selected, whole, if its last packet is at or after `from` and its first is before `to`. */
export interface HistorySelection {
  interface: number;
  from?: number;
  to?: number;
  filter?: string;
  scope: Scope;
}

export interface GroupsQuery extends HistorySelection {
  by: HistoryDimension[];
  metric?: HistoryMetric;
  limit?: number;
  /** Asks for a series of at most this many points. */
  points?: number;
}

/** Searches of the stored files, answered by the historian. */
export interface HistorySearches {
  historyFlows(query: HistorySelection & PageQuery): StoredFlowPage;
  /** Flows with ids above `after`, in order of id. No items means the end. */
  historyScan(query: HistorySelection & { after: number; limit: number }): { items: StoredFlow[] };
  historyGroups(query: GroupsQuery): StoredGroups;
  /** The top hosts. Both ends of each flow count. */
  historyHosts(query: HistorySelection & { by?: HostRanking; limit?: number; local?: boolean }): StoredHosts;
}

export interface HistoryQueries extends HistorySearches {
  historyExtent(query: Record<never, never>): HistoryExtent;
}

/** Controls the Historical interface. */
export interface HistoricalCommands {
  /** Replaces what is loaded or loading. */
  historicalLoad(query: { interface: number; from?: number; to?: number }): HistoricalLoad;
  historicalStatus(query: Record<never, never>): HistoricalLoad;
  /** Stops a running load and keeps what it has read; empties the interface if none is running. */
  historicalCancel(query: Record<never, never>): HistoricalLoad;
}
