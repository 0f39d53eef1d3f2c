import { hostActivity } from '../activity/activity.js';
import type { FlowView, HostDetails, HostView, InterfaceDetails } from '../contracts/traffic-views.js';
import { communityId } from '../flow/community-id.js';
import type { Traffic } from '../flow/counters.js';
import { isGroupAddress } from '../net/ip.js';
import { formatMac } from '../net/mac.js';
import { newDnsCounts } from './accounting.js';
import type { Flow, FlowEnd } from './flow.js';
import { Exchange, type Host, type Usage } from './host.js';
import type { TrafficModel } from './model.js';

/** The largest senders of frames that are not IP, in an interface's details. */
const MAX_NON_IP_ROWS = 100;

function sideView({ host, port, packets, bytes, mac, ...end }: FlowEnd): FlowView['client'] {
  return {
    ip: host.ip,
    port,
    packets,
    bytes,
    name: host.name,
    local: host.network !== null,
    mac: formatMac(mac),
    country: host.country,
    asn: host.asn,
    tcpFlags: end.tcpFlags,
    retransmissions: end.retransmissions,
    outOfOrder: end.outOfOrder,
    latency: end.latency,
  };
}

export function flowView(flow: Flow): FlowView {
  const { id, proto, vlan, outerVlan, first, last, l7, app, category, confidence, host, packets, bytes } = flow;
  const client = sideView(flow.client);
  const server = sideView(flow.server);
  return {
    ...{ id, proto, vlan, outerVlan, client, server, first, last, l7, app, category, confidence, host, packets, bytes },
    rate: {
      packets: flow.packetRate,
      bytes: flow.byteRate,
      clientBytes: flow.client.byteRate,
      serverBytes: flow.server.byteRate,
    },
    peakRate: { packets: flow.peakPacketRate, bytes: flow.peakByteRate },
    ended: flow.ended,
    probe: flow.probe,
    site: flow.site,
    exporter: flow.exporter,
    communityId: communityId({ proto, client, server, details: flow.details }),
    details: flow.details,
    listing: flow.listing,
  };
}

export function twoWay(exchange: Omit<Exchange, 'add'>): { sent: Traffic; received: Traffic } {
  return {
    sent: { packets: exchange.sentPackets, bytes: exchange.sentBytes },
    received: { packets: exchange.receivedPackets, bytes: exchange.receivedBytes },
  };
}

export function hostView(host: Host, model: TrafficModel): HostView {
  const { key, ip, vlan, name, nameSource, network, os, country, asn, listing, packets, bytes, first, last } = host;
  const { sent, received } = twoWay(host);
  return {
    // No spreads: V8 builds a literal that has one a property at a time, which is several times slower.
    key,
    ip,
    vlan,
    name,
    nameSource,
    local: network !== null,
    network,
    multicast: isGroupAddress(ip),
    system: model.systemAddresses.has(ip),
    mac: formatMac(host.mac),
    vendor: host.vendor,
    os,
    country,
    asn,
    category: host.category,
    asName: asn === null ? null : host.geo.asName(asn),
    location: host.location,
    groups: [...host.groups],
    listing,
    sent,
    received,
    packets,
    bytes,
    first,
    last,
    rate: {
      packets: host.packetRate,
      bytes: host.sentRate + host.receivedRate,
      sentBytes: host.sentRate,
      receivedBytes: host.receivedRate,
    },
    activeFlows: { asClient: host.activeAsClient, asServer: host.activeAsServer },
    totalFlows: { asClient: host.totalAsClient, asServer: host.totalAsServer },
  };
}

function sumOf(usages: Usage[]): ReturnType<typeof twoWay> {
  const sum = new Exchange();
  for (const usage of usages) sum.add(usage.sentPackets, usage.sentBytes, usage.receivedPackets, usage.receivedBytes);
  return twoWay(sum);
}

export function hostDetails(host: Host, model: TrafficModel): HostDetails {
  const usages = host.usedApplications();
  const over = (transport: string): ReturnType<typeof twoWay> =>
    sumOf(usages.filter((usage) => usage.transport === transport));
  const contacts = (peers: Host['servers']): HostDetails['contacts']['asClient'] =>
    (peers?.list() ?? [])
      .map(({ ip, flows }) => ({ ip, name: model.population.hosts.find(ip, host.vlan)?.name ?? null, flows }))
      .sort((a, b) => b.flows - a.flows);
  return {
    ...hostView(host, model),
    applications: [...new Set(host.applicationNames())]
      .map((name) => ({ name, ...sumOf(usages.filter((usage) => usage.application === name)) }))
      .sort(
        (a, b) => b.sent.bytes + b.received.bytes - a.sent.bytes - a.received.bytes || a.name.localeCompare(b.name),
      ),
    transports: { tcp: over('tcp'), udp: over('udp'), icmp: over('icmp'), other: over('other') },
    sizes: { sent: host.sentSizes, received: host.receivedSizes },
    tcp: { retransmissions: host.retransmissions, outOfOrder: host.outOfOrder },
    dns: host.dns ?? { sent: newDnsCounts(), received: newDnsCounts() },
    contacts: { asClient: contacts(host.servers), asServer: contacts(host.clients) },
    activity: hostActivity(host, model),
  };
}

export function interfaceDetails(model: TrafficModel): InterfaceDetails {
  const { other, untracked, families, sizes } = model.counters;
  return {
    ...{ other, untracked, families, sizes },
    evicted: model.population.evicted,
    applications: model.applications.list().map((totals) => ({ ...totals })),
    nonIp: model.nonIp.list().slice(0, MAX_NON_IP_ROWS),
    localNetworks: [...model.population.localNetworks.list],
    throughput: model.throughput.series(),
  };
}
