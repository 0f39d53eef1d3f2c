import type { Series, Talkers, TopSeries, Usage, UsagePeriod } from './series-views.js';
import type { PageQuery, Scope } from './traffic-queries.js';

export const DEFAULT_POINTS = 400;
export const MAX_POINTS = 100_000;
/** For a query that returns several series. */
export const MAX_TOP_POINTS = 2000;
export const MAX_TOP_SERIES = 100;
export const MAX_USAGE_PERIODS = 400;
export const MAX_USAGE_ROWS = 200_000;

/** Stands for the subjects that have no series of their own. */
export const OTHER_KEY = 'other';

export const TRANSPORTS = ['tcp', 'udp', 'icmp', 'other'] as const;
export const TOP_SUBJECTS = ['application', 'host', 'network', 'transport'] as const;
export const USAGE_SUBJECTS = ['host', 'network', 'uplink', 'group'] as const;
export const USAGE_SORTS = ['bytes', 'sent', 'received', 'packets', 'key', 'date'] as const;

export interface SeriesSource {
  interface: number;
  scope: Scope;
}

export interface SeriesRange {
  from?: number;
  to?: number;
  /** Seconds before `to`, in place of `from`. */
  last?: number;
  /** The shortest step wanted. */
  step?: number;
  points?: number;
}

/** With none of these, the interface itself. `host` may go with `application` or `transport`. */
export interface SeriesSubject {
  host?: string;
  application?: string;
  transport?: string;
  network?: string;
  uplink?: boolean;
}

export interface TopQuery extends SeriesSource, SeriesRange {
  by: (typeof TOP_SUBJECTS)[number];
  host?: string;
  limit?: number;
}

export interface UsageQuery extends SeriesSource, PageQuery {
  by: (typeof USAGE_SUBJECTS)[number];
  /** Only this host, network or group. */
  key?: string;
  /** With `by` = `host`: only the hosts of this group. */
  group?: string;
  period: UsagePeriod;
  zone?: string;
  /** A day in the last period; the newest observed one by default. */
  date?: string;
  /** How many periods, counted back from that one. */
  count?: number;
}

/** Answered by the historian, with or without `-F`. */
export interface SeriesQueries {
  series(query: SeriesSource & SeriesRange & SeriesSubject): Series;
  seriesTop(query: TopQuery): TopSeries;
  /** Sums over the minutes that the range touches; the newest stored minute by default. */
  seriesTalkers(query: SeriesSource & { from?: number; to?: number; limit?: number }): Talkers;
  seriesUsage(query: UsageQuery): Usage;
}
