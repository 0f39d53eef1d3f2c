import type { StoredFlow } from '../../../../libs/contracts/history-views.js';
import { communityId } from '../../../../libs/flow/community-id.js';
import { PERIOD_SECONDS, RecordKind, type FlowSide } from '../../../../libs/flow/record.js';
import { formatMac } from '../../../../libs/net/mac.js';
import type { PeriodFile } from '../store/layout.js';
import type { StoredEnd, StoredSlice } from '../store/period-reader.js';
import type { Labels } from './filter-sql.js';

/** More than a file can get in five minutes, and few enough that an id stays exact in a double. */
const ROWS_PER_PERIOD = 2 ** 29;

/** The files of one period in the merged view divide its ids among them. */
export function flowId({ period, share }: PeriodFile, row: number): number {
  const before = share ? share.index * Math.floor(ROWS_PER_PERIOD / share.of) : 0;
  return (period / PERIOD_SECONDS) * ROWS_PER_PERIOD + before + row;
}

export function placeOf(id: number): { period: number; row: number } {
  return { period: Math.floor(id / ROWS_PER_PERIOD) * PERIOD_SECONDS, row: id % ROWS_PER_PERIOD };
}

function sideView(side: FlowSide, { name, local, country, asn }: StoredEnd, labels: Labels): StoredFlow['client'] {
  const { ip, port, packets, bytes, mac, tcpFlags, retransmissions, outOfOrder, latency } = side;
  return {
    ...{ ip, port, packets, bytes, name: labels.get(ip) ?? name, local, mac: formatMac(mac), country, asn },
    ...{ tcpFlags, retransmissions, outOfOrder, latency },
  };
}

export function storedFlow(slice: StoredSlice, file: PeriodFile, labels: Labels): StoredFlow {
  const { record, feed } = slice;
  const { kind, proto, vlan, outerVlan, client, server, first, last, l7, app, category, confidence, host } = record;
  return {
    ...{ id: flowId(file, slice.id), proto, vlan, outerVlan },
    client: sideView(client, slice.client, labels),
    server: sideView(server, slice.server, labels),
    ...{ first, last, l7, app, category, confidence, host },
    packets: client.packets + server.packets,
    bytes: client.bytes + server.bytes,
    period: file.period,
    continued: (kind & RecordKind.CONTINUED) !== 0,
    ended: (kind & RecordKind.ENDED) !== 0,
    ...feed,
    exporter: record.exporter,
    communityId: communityId(record),
    details: record.details,
  };
}
