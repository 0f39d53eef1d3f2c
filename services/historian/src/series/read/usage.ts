import { QueryError } from '../../../../../libs/contracts/query-error.js';
import {
  MAX_USAGE_ROWS,
  OTHER_KEY,
  USAGE_SORTS,
  type UsageQuery,
} from '../../../../../libs/contracts/series-queries.js';
import type { CalendarSpan, Metrics, Usage, UsageRow } from '../../../../../libs/contracts/series-views.js';
import { parseSort } from '../../../../../libs/contracts/sort-order.js';
import { DEFAULT_PAGE_ROWS } from '../../../../../libs/contracts/traffic-queries.js';
import { PERIOD_SECONDS } from '../../../../../libs/flow/record.js';
import { alignDown, DAY, KIND, UNLISTED, type Kind } from '../store/schema.js';
import { Calendar } from './calendar.js';
import { hostsByGroup, hostsOfGroup } from './group-usage.js';
import { percentile95, sumOf, type ByStep } from './measures.js';
import { findHost, findNetwork, subjectOf, sumOfSeries, visibleSeries, type Reading } from './reading.js';
import type { SeriesRow } from './snapshot.js';
import type { Range } from './steps.js';

interface Row {
  span: CalendarSpan;
  /** Null for the traffic of those that have no series of their own. */
  series: SeriesRow | null;
  /** The series whose points it sums. */
  ids: number[];
  total: Metrics;
}

const byKey = new Intl.Collator('en', { numeric: true }).compare;

const ORDERS: Record<(typeof USAGE_SORTS)[number], (a: Row, b: Row) => number> = {
  bytes: (a, b) => a.total.bytes - b.total.bytes,
  sent: (a, b) => a.total.sentBytes - b.total.sentBytes,
  received: (a, b) => a.total.receivedBytes - b.total.receivedBytes,
  packets: (a, b) => a.total.packets - b.total.packets,
  key: (a, b) => byKey(a.series?.key ?? OTHER_KEY, b.series?.key ?? OTHER_KEY),
  date: (a, b) => a.span.from - b.span.from,
};

/** Zones of today lie on 5-minute boundaries already. Some before 1980 did not. */
function storedRange({ from, to }: Range): Range {
  return { from: alignDown(from, PERIOD_SECONDS), to: alignDown(to, PERIOD_SECONDS) };
}

/** Makes the rows of one report. */
class UsageReport {
  private readonly kind: Kind;
  private readonly subjects: Map<number, SeriesRow>;
  /** In a report by group: each group's hosts, by its name. */
  private readonly groups: Map<string, SeriesRow[]> | null;
  private readonly observed = new Map<CalendarSpan, ByStep<number>>();

  constructor(
    private readonly reading: Reading,
    private readonly query: UsageQuery,
  ) {
    this.kind = KIND[query.by === 'group' ? 'host' : query.by];
    this.groups = query.by === 'group' ? hostsByGroup(reading, query.scope, query.key) : null;
    this.subjects = new Map(this.findSubjects().map((row) => [row.id, row]));
  }

  rowsOf(span: CalendarSpan): Row[] {
    const { kind, subjects, query, reading } = this;
    const range = storedRange(span);
    if (this.groups) return this.groupRows(span, this.groups);
    if (query.key !== undefined) {
      const [series] = subjects.values();
      const sums = reading.snapshot.sums(kind, series.id, range, DAY);
      return sums.size > 0 ? [{ span, series, ids: [series.id], total: sumOf(sums.values()) }] : [];
    }
    const rows: Row[] = [];
    const rest = new Map<number, Metrics>();
    for (const [id, total] of reading.snapshot.totals(kind, range)) {
      const series = subjects.get(id);
      if (series) rows.push({ span, series, ids: [id], total });
      else rest.set(id, total);
    }
    // Nobody knows which networks the rest lie in.
    if (rest.size > 0 && !query.scope && query.group === undefined)
      rows.push({ span, series: null, ids: [...rest.keys()], total: sumOf(rest.values()) });
    return rows;
  }

  async view({ span, series, ids, total }: Row): Promise<UsageRow> {
    const { kind, reading } = this;
    const { from, to } = storedRange(span);
    const complete = { from, to: Math.min(to, reading.snapshot.settled(kind) ?? Infinity) };
    const sums = await sumOfSeries(reading, kind, ids, complete, PERIOD_SECONDS);
    const observed = this.observed.get(span) ?? reading.snapshot.observed(complete, PERIOD_SECONDS);
    this.observed.set(span, observed);
    const subject =
      series && !this.groups ? subjectOf(reading, kind, series) : { key: series?.key ?? OTHER_KEY, name: null };
    return { ...span, ...subject, ...total, p95: percentile95(sums, observed) };
  }

  /** A host counts in each of its groups. */
  private groupRows(span: CalendarSpan, groups: Map<string, SeriesRow[]>): Row[] {
    const totals = this.reading.snapshot.totals(KIND.host, storedRange(span));
    return [...groups].flatMap(([key, hosts]) => {
      const ids = hosts.map(({ id }) => id).filter((id) => totals.has(id));
      const total = sumOf(ids.flatMap((id) => totals.get(id) ?? []));
      return ids.length > 0 ? [{ span, series: { id: UNLISTED, key, name: null }, ids, total }] : [];
    });
  }

  private findSubjects(): SeriesRow[] {
    const { by, key, scope, group } = this.query;
    if (group !== undefined && (by !== 'host' || key !== undefined)) {
      throw new QueryError('bad-request', '"group" goes with by=host, and without "key"');
    }
    if (group !== undefined) return hostsOfGroup(this.reading, scope, group);
    if (by === 'group') return [];
    if (by === 'uplink') return [{ id: UNLISTED, key: by, name: null }];
    if (key === undefined) return visibleSeries(this.reading, scope, this.kind);
    return [(by === 'host' ? findHost : findNetwork)(this.reading, scope, key)];
  }
}

export async function readUsage(reading: Reading, query: UsageQuery): Promise<Usage> {
  const { snapshot } = reading;
  const { extent } = snapshot;
  const { period, zone = reading.zone, offset = 0, limit = DEFAULT_PAGE_ROWS } = query;
  const order = parseSort(query.sort ?? '-bytes', USAGE_SORTS);
  const calendar = new Calendar(period, zone);
  const last = query.date === undefined ? calendar.at(extent ? extent.to - 1 : reading.now) : calendar.on(query.date);
  const spans = calendar.upTo(last, query.count ?? 1);

  const report = new UsageReport(reading, query);
  let rows: Row[] = [];
  for (const span of spans) {
    rows = rows.concat(report.rowsOf(span));
    if (rows.length > MAX_USAGE_ROWS) {
      throw new QueryError('too-large', `a report holds at most ${MAX_USAGE_ROWS} rows; ask for fewer periods`);
    }
    await reading.pause();
  }
  rows.sort((a, b) => ORDERS[order.key](a, b) * (order.descending ? -1 : 1) || ORDERS.bytes(b, a));
  const items: UsageRow[] = [];
  for (const row of rows.slice(offset, offset + limit)) items.push(await report.view(row));

  const secondsOf = (span: Range): number => snapshot.spans(span).reduce((sum, { from, to }) => sum + to - from, 0);
  return {
    interface: query.interface,
    zone,
    period,
    periods: spans.map((span) => ({ ...span, seconds: secondsOf(span) })),
    previous: extent && extent.from < spans[0].from ? calendar.at(Math.min(spans[0].from, extent.to) - 1).date : null,
    next: extent && extent.to > last.to ? calendar.at(Math.max(last.to, extent.from)).date : null,
    extent,
    total: rows.length,
    items,
  };
}
