// Hosts in the shapes of ntopng 1.2.
import type { DnsCounts, HostDetails, HostView } from '../../../../../../libs/contracts/traffic-views.js';
import { networkMatcher } from '../../../../../../libs/net/cidr.js';
import { isV6 } from '../../../../../../libs/net/ip.js';
import { activityKeys, protocolTable, sizeTable, twoWayKeys, withoutZeros, type Flat } from './counters.js';

const NO_MAC = '00:00:00:00:00:00';
const TRANSPORTS = { tcp: 'tcp', udp: 'udp', icmp: 'icmp', other_ip: 'other' } as const;
const DNS_TYPES = { a: 1, ns: 2, cname: 5, soa: 6, ptr: 12, mx: 15, txt: 16, aaaa: 28, any: 255 };

export const isPrivate = networkMatcher(['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', '127.0.0.0/8', 'fc00::/7']);

/** A local network's place in `-m`, or -1. */
export type NetworkId = (cidr: string | undefined) => number;

const macOf = (host: HostView): string => host.mac?.toUpperCase() ?? NO_MAC;

export function briefHost(host: HostView, networkId: NetworkId): Flat {
  return {
    ip: host.ip,
    mac: macOf(host),
    vlan: host.vlan,
    name: host.name ?? host.ip,
    localhost: host.local,
    privatehost: isPrivate(host.ip),
    systemhost: host.system,
    source_id: 0,
    local_network_id: networkId(host.network?.cidr),
    local_network_name: host.network?.name ?? host.network?.cidr,
    asn: host.asn ?? 0,
    asname: host.asName ?? '',
    os: host.os ?? '',
    country: host.country ?? '',
    'bytes.sent': host.sent.bytes,
    'bytes.rcvd': host.received.bytes,
    ...activityKeys(host),
    num_alerts: 0,
    httpbl: host.listing,
    'active_flows.as_client': host.activeFlows.asClient,
    'active_flows.as_server': host.activeFlows.asServer,
  };
}

/** The detailed table, but for `transportKeys`, which a list of hosts does not carry. */
export function detailedHost(host: HostView, networkId: NetworkId): Flat {
  return {
    ...briefHost(host, networkId),
    ...twoWayKeys(host),
    latitude: host.location?.latitude ?? 0,
    longitude: host.location?.longitude ?? 0,
    city: host.location?.city ?? '',
    'flows.as_client': host.totalFlows.asClient,
    'flows.as_server': host.totalFlows.asServer,
  };
}

export const isTransportKey = (key: string): boolean => key.split('.')[0] in TRANSPORTS;

export function transportKeys({ transports, tcp }: HostDetails): Flat {
  const keys: Flat = {};
  for (const [name, ours] of Object.entries(TRANSPORTS)) Object.assign(keys, twoWayKeys(transports[ours], `${name}.`));
  for (const packets of ['pkts', 'packets']) {
    keys[`tcp.${packets}.retransmissions`] = tcp.retransmissions;
    keys[`tcp.${packets}.out_of_order`] = tcp.outOfOrder;
  }
  return keys;
}

function dnsCounts({ queries, repliesOk, repliesError }: DnsCounts): [Record<string, number>, Record<string, number>] {
  const sum = (counts: object): number => Object.values<number>({ ...counts }).reduce((a, b) => a + b, 0);
  const known = Object.fromEntries(
    Object.entries(DNS_TYPES).map(([name, type]) => [`num_${name}`, queries[type] ?? 0]),
  );
  return [
    { num_queries: sum(queries), num_replies_ok: repliesOk, num_replies_error: repliesError },
    { ...known, num_other: sum(queries) - sum(known) },
  ];
}

function dnsTable(host: HostDetails, shape: (...parts: ReturnType<typeof dnsCounts>) => Flat): Flat | undefined {
  if (!host.local) return undefined;
  return { sent: shape(...dnsCounts(host.dns.sent)), rcvd: shape(...dnsCounts(host.dns.received)) };
}

function contacts({ contacts }: HostDetails, write: (count: number) => unknown): Flat {
  const table = (peers: typeof contacts.asClient): Flat =>
    Object.fromEntries(peers.map(({ ip, flows }) => [ip, write(flows)]));
  return { client: table(contacts.asClient), server: table(contacts.asServer) };
}

export function fullHost(host: HostDetails, networkId: NetworkId): Flat {
  return {
    ...detailedHost(host, networkId),
    ...transportKeys(host),
    ndpi: protocolTable(host.applications),
    contacts: contacts(host, Number),
    json: JSON.stringify(hostJson(host)),
    'pktStats.sent': sizeTable(host.sizes.sent),
    'pktStats.recv': sizeTable(host.sizes.received),
    dns: dnsTable(host, (totals, queries) => ({ ...totals, queries })),
  };
}

/** What `host_get_json.lua` and the export give. Keys that are undefined are left out. */
export function hostJson(host: HostDetails): Flat {
  const transports = Object.entries(TRANSPORTS).flatMap(([name, ours]) => [
    [`${name}_sent`, host.transports[ours].sent],
    [`${name}_rcvd`, host.transports[ours].received],
  ]);
  const applications = host.applications.map(({ name, sent, received }) => [
    name,
    { bytes: { sent: sent.bytes, rcvd: received.bytes }, packets: { sent: sent.packets, rcvd: received.packets } },
  ]);
  return {
    ip: { ipVersion: isV6(host.ip) ? 6 : 4, localHost: host.local, ip: host.ip },
    mac_address: macOf(host),
    asn: host.asn ?? 0,
    localHost: host.local,
    systemHost: host.system,
    num_alerts: 0,
    symbolic_name: host.name ?? undefined,
    country: host.country ?? undefined,
    city: host.location?.city ?? undefined,
    asname: host.asName ?? undefined,
    httpbl: host.listing ?? undefined,
    vlan_id: host.vlan || undefined,
    latitude: host.location?.latitude,
    longitude: host.location?.longitude,
    sent: host.sent,
    rcvd: host.received,
    ...Object.fromEntries(transports),
    'pktStats.sent': withoutZeros(sizeTable(host.sizes.sent)),
    'pktStats.recv': withoutZeros(sizeTable(host.sizes.received)),
    throughput_bps: host.rate.bytes,
    throughput_pps: host.rate.packets,
    throughput_trend_bps: 'Unknown',
    throughput_trend_pps: 'Unknown',
    ndpiStats: Object.fromEntries(applications),
    contacts: contacts(host, String),
    dns: dnsTable(host, (totals, queries) => ({ ...withoutZeros(totals), stats: withoutZeros(queries) })),
    'flows.as_client': host.totalFlows.asClient,
    'flows.as_server': host.totalFlows.asServer,
  };
}
