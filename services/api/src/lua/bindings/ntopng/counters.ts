// Pieces that ntopng 1.2's tables share. Dotted keys are flat strings.
import type { HostView } from '../../../../../../libs/contracts/traffic-views.js';

export { sizeTable } from '../../../../../../libs/traffic/host-json.js';

export type Flat = Record<string, unknown>;
export type TwoWay = Pick<HostView, 'sent' | 'received'>;

/** No trend is kept, which ntopng writes as 0. */
const UNKNOWN_TREND = 0;

/** Bytes, and packets in the spellings of both 2014 and 2015. */
export function twoWayKeys({ sent, received }: TwoWay, prefix = ''): Flat {
  return {
    [`${prefix}bytes.sent`]: sent.bytes,
    [`${prefix}bytes.rcvd`]: received.bytes,
    [`${prefix}pkts.sent`]: sent.packets,
    [`${prefix}pkts.rcvd`]: received.packets,
    [`${prefix}packets.sent`]: sent.packets,
    [`${prefix}packets.rcvd`]: received.packets,
  };
}

/** Applications are not rated, so all have one breed. */
export const BREED = 'Unrated';

export function protocolTable(applications: (TwoWay & { name: string })[]): Map<string, Flat> {
  return new Map(applications.map((each) => [each.name, { ...twoWayKeys(each), breed: BREED }]));
}

export function activityKeys({ first, last, rate }: Pick<HostView, 'first' | 'last'> & { rate: TwoWay['sent'] }): Flat {
  return {
    'seen.first': Math.floor(first),
    'seen.last': Math.floor(last),
    duration: Math.floor(last) - Math.floor(first) + 1,
    throughput_bps: rate.bytes,
    throughput_pps: rate.packets,
    throughput_trend_bps: UNKNOWN_TREND,
    throughput_trend_pps: UNKNOWN_TREND,
  };
}
