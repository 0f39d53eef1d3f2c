import type { Directions, DnsCounts } from '../contracts/traffic-views.js';
import { addSizes, newTraffic, type Traffic } from '../flow/counters.js';
import type { DnsDetails } from '../flow/details.js';
import type { FlowSide } from '../flow/record.js';
import type { ApplicationTotals } from './applications.js';
import type { Flow, FlowEnd } from './flow.js';
import type { Host } from './host.js';

// How one record's counters reach the flow, its hosts and the interface's breakdowns.

export function newDirections(): Directions {
  return {
    localToLocal: newTraffic(),
    localToRemote: newTraffic(),
    remoteToLocal: newTraffic(),
    remoteToRemote: newTraffic(),
  };
}

function directionOf(directions: Directions, from: Host, to: Host): Traffic {
  if (from.network) return to.network ? directions.localToLocal : directions.localToRemote;
  return to.network ? directions.remoteToLocal : directions.remoteToRemote;
}

/** Adds what `sender` sent to `receiver`. */
export function addSent(sender: FlowEnd, receiver: FlowEnd, side: FlowSide, directions: Directions): void {
  const from = sender.host;
  const to = receiver.host;
  if (side.mac !== 0 && side.mac !== sender.mac) sender.mac = side.mac;
  sender.tcpFlags |= side.tcpFlags;
  if (side.latency > 0) sender.latency = side.latency;

  const { packets, bytes } = side;
  if (packets === 0 && bytes === 0) return;
  sender.packets += packets;
  sender.bytes += bytes;
  from.sentPackets += packets;
  from.sentBytes += bytes;
  to.receivedPackets += packets;
  to.receivedBytes += bytes;
  sender.usage.add(packets, bytes, 0, 0);
  receiver.usage.add(0, 0, packets, bytes);
  const direction = directionOf(directions, from, to);
  direction.packets += packets;
  direction.bytes += bytes;

  sender.retransmissions += side.retransmissions;
  sender.outOfOrder += side.outOfOrder;
  from.retransmissions += side.retransmissions;
  from.outOfOrder += side.outOfOrder;
  if (side.sizes) {
    addSizes(from.sentSizes, side.sizes);
    addSizes(to.receivedSizes, side.sizes);
  }
}

function moveUsage(end: FlowEnd, peer: FlowEnd, application: string): void {
  end.usage.add(-end.packets, -end.bytes, -peer.packets, -peer.bytes);
  end.usage = end.host.usageOf(application, end.usage.transport);
  end.usage.add(end.packets, end.bytes, peer.packets, peer.bytes);
}

/** Moves all that a flow has sent so far to another application, so that a late verdict leaves nothing under Unknown. */
export function moveToApplication(flow: Flow, application: ApplicationTotals): void {
  flow.application.packets -= flow.packets;
  flow.application.bytes -= flow.bytes;
  flow.application.flows--;
  application.packets += flow.packets;
  application.bytes += flow.bytes;
  application.flows++;
  flow.application = application;
  moveUsage(flow.client, flow.server, application.name);
  moveUsage(flow.server, flow.client, application.name);
}

/** Counts a flow for both hosts in their roles (`change` is 1), or takes it back (-1). */
export function countRoles({ client: { host: client }, server: { host: server } }: Flow, change: number): void {
  client.activeAsClient += change;
  client.totalAsClient += change;
  server.activeAsServer += change;
  server.totalAsServer += change;
  client.countContact('servers', server, change);
  server.countContact('clients', client, change);
}

export function swapRoles(flow: Flow): void {
  countRoles(flow, -1);
  [flow.client, flow.server] = [flow.server, flow.client];
  countRoles(flow, 1);
}

export function newDnsCounts(): DnsCounts {
  return { queries: {}, repliesOk: 0, repliesError: 0 };
}

/** Record types beyond this many per host are counted as type 0. */
const MAX_QUERY_TYPES = 32;

function addQueries({ queries }: DnsCounts, type: number, count: number): void {
  const key = type in queries || Object.keys(queries).length < MAX_QUERY_TYPES ? type || 0 : 0;
  queries[key] = (queries[key] ?? 0) + count;
}

export function addDnsCounts(total: DnsCounts, more: DnsCounts): void {
  for (const [type, count] of Object.entries(more.queries)) addQueries(total, Number(type), count);
  total.repliesOk += more.repliesOk;
  total.repliesError += more.repliesError;
}

/** A flow's DNS counts are running totals, so only their growth is added to its hosts. */
export function addDns({ client, server }: Flow, before: DnsDetails | undefined, now: DnsDetails): void {
  const asker = (client.host.dns ??= { sent: newDnsCounts(), received: newDnsCounts() });
  const answerer = (server.host.dns ??= { sent: newDnsCounts(), received: newDnsCounts() });
  for (const [type, total] of Object.entries(now.queries ?? {})) {
    const growth = total - (before?.queries?.[Number(type)] ?? 0);
    if (growth <= 0) continue;
    addQueries(asker.sent, Number(type), growth);
    addQueries(answerer.received, Number(type), growth);
  }
  for (const kind of ['repliesOk', 'repliesError'] as const) {
    const growth = Math.max(0, (now[kind] ?? 0) - (before?.[kind] ?? 0));
    answerer.sent[kind] += growth;
    asker.received[kind] += growth;
  }
}
