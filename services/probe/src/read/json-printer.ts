import { communityId } from '../../../../libs/flow/community-id.js';
import type { FlowRecord, FlowSide } from '../../../../libs/flow/record.js';
import { formatMac } from '../../../../libs/net/mac.js';
import { jsonLine, type Printer } from './printer.js';

function sideJson(side: FlowSide): object {
  const { ip, port, packets, bytes, tcpFlags, retransmissions, outOfOrder } = side;
  // Rounded to microseconds: a Unix time in a double is not much finer.
  const latency = Math.round(side.latency * 1000) / 1000;
  return { ip, port, packets, bytes, mac: formatMac(side.mac), tcpFlags, latency, retransmissions, outOfOrder };
}

function flowJson(flow: FlowRecord): object {
  const { tunnel = null, ...details } = flow.details ?? {};
  return {
    type: 'flow',
    proto: flow.proto,
    vlan: flow.vlan,
    client: sideJson(flow.client),
    server: sideJson(flow.server),
    first: flow.first,
    last: flow.last,
    l7: flow.l7,
    app: flow.app,
    confidence: flow.confidence,
    host: flow.host,
    category: flow.category,
    outerVlan: flow.outerVlan,
    tunnel,
    communityId: communityId(flow),
    details,
  };
}

export const jsonPrinter: Printer = {
  flows: (flows) => flows.map((flow) => jsonLine(flowJson(flow))).join(''),
  end: jsonLine,
};
