import { QueryError } from '../../../../../libs/contracts/query-error.js';
import {
  DEFAULT_POINTS,
  MAX_POINTS,
  MAX_TOP_POINTS,
  type SeriesRange,
  type SeriesSource,
  type SeriesSubject,
  type TopQuery,
} from '../../../../../libs/contracts/series-queries.js';
import type { Axis, Metrics, Series, SeriesKind, TopSeries } from '../../../../../libs/contracts/series-views.js';
import { PERIOD_SECONDS } from '../../../../../libs/flow/record.js';
import { alignDown, alignUp, DAY, HOUR, KIND, UNLISTED, type Kind } from '../store/schema.js';
import { measure, percentile95, subtract, sumOf, type ByStep } from './measures.js';
import { findHost, findNamed, findNetwork, subjectOf, sumOfSeries, visibleSeries, type Reading } from './reading.js';
import type { SeriesRow } from './snapshot.js';
import { chooseStep, stepCount, type Range } from './steps.js';

const DEFAULT_TOP = 7;

/** A running source ends now, and opens on its last hour. Any other ends with its last packet, and opens on all. */
function rangeOf({ snapshot: { clock, extent }, now }: Reading, query: SeriesRange): Range {
  const to = query.to ?? Math.max(clock ?? extent?.to ?? now, (query.from ?? 0) + 1);
  const whole = clock === null && extent && extent.from < to ? extent.from : to - HOUR;
  const from = query.from ?? Math.max(0, query.last === undefined ? whole : to - query.last);
  if (from >= to) throw new QueryError('bad-request', '"from" must be before "to"');
  return { from, to };
}

/** The steps of an answer, and the part of its range whose counts are complete. */
function axisOf(reading: Reading, kind: Kind, query: SeriesSource & SeriesRange, most: number): [Axis, Range] {
  const { snapshot } = reading;
  const asked = rangeOf(reading, query);
  const [finest] = snapshot.steps(kind, asked);
  const range = { from: alignDown(asked.from, finest), to: alignUp(asked.to, finest) };
  const step = chooseStep(
    range,
    Math.max(finest, query.step ?? 1),
    query.points ?? (query.step ? most : DEFAULT_POINTS),
  );
  const settled = snapshot.settled(kind);
  const complete = { from: range.from, to: Math.min(range.to, alignDown(settled ?? Infinity, finest)) };
  const start = alignDown(range.from, step);
  const observed = snapshot.observed(complete, step);
  const seconds = Array.from({ length: stepCount(range, step) }, (_, index) => observed.get(start + index * step) ?? 0);
  return [{ interface: query.interface, ...range, start, step, seconds, settled, extent: snapshot.extent }, complete];
}

function findSeries(reading: Reading, query: SeriesSource & SeriesSubject): [SeriesKind, SeriesRow] {
  const { scope, host, application, transport, network, uplink } = query;
  const named = [application, transport, network, uplink || undefined].filter((each) => each !== undefined);
  if (named.length > 1 || (host === undefined ? transport : (network ?? uplink))) {
    throw new QueryError(
      'bad-request',
      'name one application, network or host, or a host and its application or transport',
    );
  }
  if (host !== undefined) {
    const row = findHost(reading, scope, host);
    const detail = application ?? transport;
    const kind = application === undefined ? 'host-transport' : 'host-application';
    return detail === undefined ? ['host', row] : [kind, findNamed(reading, KIND[kind], detail, row.id)];
  }
  if (network !== undefined) return ['network', findNetwork(reading, scope, network)];
  if (application !== undefined) return ['application', findNamed(reading, KIND.application, application)];
  const kind = uplink ? 'uplink' : 'interface';
  return [kind, { id: UNLISTED, key: kind, name: null }];
}

export function readSeries(reading: Reading, query: SeriesSource & SeriesRange & SeriesSubject): Series {
  const { snapshot } = reading;
  const [kindName, row] = findSeries(reading, query);
  const kind = KIND[kindName];
  const [axis, range] = axisOf(reading, kind, query, MAX_POINTS);
  const p95 = snapshot.steps(kind, range).includes(PERIOD_SECONDS)
    ? percentile95(snapshot.sums(kind, row.id, range, PERIOD_SECONDS), snapshot.observed(range, PERIOD_SECONDS))
    : null;
  const measures = measure(snapshot.sums(kind, row.id, range, axis.step), axis);
  return { ...axis, kind: kindName, ...subjectOf(reading, kind, row), ...measures, p95 };
}

function topKind({ by, host }: TopQuery): Kind {
  if (host === undefined && by !== 'transport') return KIND[by];
  if (host !== undefined && (by === 'application' || by === 'transport')) return KIND[`host-${by}`];
  throw new QueryError('bad-request', 'a host is broken down by application or transport, and transport needs a host');
}

export async function readTop(reading: Reading, query: TopQuery): Promise<TopSeries> {
  const { snapshot } = reading;
  const kind = topKind(query);
  const host = query.host === undefined ? null : findHost(reading, query.scope, query.host);
  const [axis, range] = axisOf(reading, kind, query, MAX_TOP_POINTS);
  const rows = visibleSeries(reading, query.scope, kind, host?.id);
  const totals = host
    ? new Map(rows.map(({ id }) => [id, sumOf(snapshot.sums(kind, id, range, DAY).values())]))
    : snapshot.totals(kind, range);
  const bytesOf = ({ id }: SeriesRow): number => totals.get(id)?.bytes ?? 0;
  const active = rows.filter((row) => bytesOf(row) > 0).sort((a, b) => bytesOf(b) - bytesOf(a));

  let other: ByStep<Metrics>;
  if (host) other = snapshot.sums(KIND.host, host.id, range, axis.step);
  else if (query.scope && kind !== KIND.application)
    other = await sumOfSeries(
      reading,
      kind,
      active.map(({ id }) => id),
      range,
      axis.step,
    );
  else other = snapshot.sums(kind, null, range, axis.step);

  const items = active.slice(0, query.limit ?? DEFAULT_TOP).map((row) => {
    const sums = snapshot.sums(kind, row.id, range, axis.step);
    subtract(other, sums);
    return { ...subjectOf(reading, kind, row), ...measure(sums, axis) };
  });
  return { ...axis, total: active.length, items, other: measure(other, axis) };
}
