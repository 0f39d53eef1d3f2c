// ntopng 1.2's host JSON, which scripts are given and which is saved in Redis.
import type { DnsCounts, HostDetails, HostView } from '../contracts/traffic-views.js';
import { SIZE_BOUNDS } from '../flow/record.js';
import { isV6 } from '../net/ip.js';

type Flat = Record<string, unknown>;

const NO_MAC = '00:00:00:00:00:00';
export const TRANSPORTS = { tcp: 'tcp', udp: 'udp', icmp: 'icmp', other_ip: 'other' } as const;
const DNS_TYPES = { a: 1, ns: 2, cname: 5, soa: 6, ptr: 12, mx: 15, txt: 16, aaaa: 28, any: 255 };
const SIZE_NAMES = [...SIZE_BOUNDS.map((bound) => `upTo${bound}`), `above${SIZE_BOUNDS.at(-1)}`];

export const macOf = (host: HostView): string => host.mac?.toUpperCase() ?? NO_MAC;

const withoutZeros = (counts: Record<string, number>): Record<string, number> =>
  Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));

export function sizeTable(counts: number[]): Record<string, number> {
  return Object.fromEntries(SIZE_NAMES.map((name, bucket) => [name, counts[bucket] ?? 0]));
}

export const sizesOf = (table: Record<string, number>): number[] => SIZE_NAMES.map((name) => table[name] ?? 0);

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

export function dnsTable(host: HostDetails, shape: (...parts: ReturnType<typeof dnsCounts>) => Flat): Flat | undefined {
  if (!host.local) return undefined;
  return { sent: shape(...dnsCounts(host.dns.sent)), rcvd: shape(...dnsCounts(host.dns.received)) };
}

export function contacts({ contacts }: HostDetails, write: (count: number) => unknown): Flat {
  const table = (peers: typeof contacts.asClient): Flat => {
    // Without a prototype it is a hash table. An ordinary object would leave V8 a new hidden class for each address.
    const byAddress = Object.create(null) as Flat;
    for (const { ip, flows } of peers) byAddress[ip] = write(flows);
    return byAddress;
  };
  return { client: table(contacts.asClient), server: table(contacts.asServer) };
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
    category: host.category ?? undefined,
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
    activityStats: host.activity,
    dns: dnsTable(host, (totals, queries) => ({ ...withoutZeros(totals), stats: withoutZeros(queries) })),
    'flows.as_client': host.totalFlows.asClient,
    'flows.as_server': host.totalFlows.asServer,
  };
}
