import {
  PERIOD_SECONDS,
  periodStart,
  RecordKind,
  type FlowRecord,
  type FlowSide,
} from '../../../../libs/flow/record.js';
import { MICROSECONDS } from './values.js';

/** A record that claims to be longer is spread over its last day: an exporter's wrong clock must not make years of files. */
export const MAX_SPAN_SECONDS = 86_400;
/** A later time, in the year 2106, is taken as this one. */
const MAX_TIME = 0xffffffff;

/** Slices by the start of their period. Each lies within its period. */
export type SlicesByPeriod = Map<number, FlowRecord[]>;

/** The part of a side between two fractions of its span. Rounding running totals makes the parts add up exactly. */
function partOf(side: FlowSide, from: number, to: number): FlowSide {
  const share = (total: number): number => Math.round(total * to) - Math.round(total * from);
  return {
    ...side,
    packets: share(side.packets),
    bytes: share(side.bytes),
    retransmissions: share(side.retransmissions),
    outOfOrder: share(side.outOfOrder),
  };
}

function isEmpty({ client, server }: FlowRecord): boolean {
  return client.packets + server.packets + client.bytes + server.bytes === 0;
}

export const clampTime = (time: number): number => (time > 0 ? Math.min(time, MAX_TIME) : 0);

/** Shares the counters among the periods in proportion to time. */
function spread(record: FlowRecord): FlowRecord[] {
  const last = clampTime(Math.max(record.first, record.last));
  const first = Math.max(clampTime(record.first), last - MAX_SPAN_SECONDS);
  if (first === last) return [{ ...record, first, last }];
  const parts: FlowRecord[] = [];
  for (let start = first; start < last; start = periodStart(start) + PERIOD_SECONDS) {
    const next = periodStart(start) + PERIOD_SECONDS;
    const [from, to] = [start, Math.min(next, last)].map((time) => (time - first) / (last - first));
    const part: FlowRecord = {
      ...record,
      kind: (record.kind & ~RecordKind.ENDED) | (parts.length > 0 ? RecordKind.CONTINUED : 0),
      client: partOf(record.client, from, to),
      server: partOf(record.server, from, to),
      first: start,
      last: Math.max(start, Math.min(last, next - 1 / MICROSECONDS)),
    };
    if (!isEmpty(part)) parts.push(part);
  }
  parts[parts.length - 1].kind |= record.kind & RecordKind.ENDED;
  return parts;
}

/** Keeps the slices that carry traffic, and cuts those that span periods. No byte or packet is gained or lost. */
export function splitByPeriod(records: readonly FlowRecord[]): SlicesByPeriod {
  const periods: SlicesByPeriod = new Map();
  const add = (slice: FlowRecord): void => {
    const period = periodStart(slice.first);
    const slices = periods.get(period);
    if (slices) slices.push(slice);
    else periods.set(period, [slice]);
  };
  for (const record of records) {
    if (!(record.kind & RecordKind.SLICE) || isEmpty(record)) continue;
    const { first, last } = record;
    if (first >= 0 && first <= last && last <= MAX_TIME && periodStart(first) === periodStart(last)) add(record);
    else spread(record).forEach(add);
  }
  return periods;
}
