// Hosts in the shapes of ntopng 1.2.
import type { HostDetails, HostView } from '../../../../../../libs/contracts/traffic-views.js';
import { networkMatcher } from '../../../../../../libs/net/cidr.js';
import {
  contacts,
  dnsTable,
  hostJson,
  macOf,
  sizeTable,
  TRANSPORTS,
} from '../../../../../../libs/traffic/host-json.js';
import { activityKeys, protocolTable, twoWayKeys, type Flat } from './counters.js';

export const isPrivate = networkMatcher(['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', '127.0.0.0/8', 'fc00::/7']);

/** A local network's place in `-m`, or -1. */
export type NetworkId = (cidr: string | undefined) => number;

export function briefHost(host: HostView, networkId: NetworkId, alerts: number): Flat {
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
    num_alerts: alerts,
    category: host.category,
    httpbl: host.listing,
    vendor: host.vendor,
    groups: host.groups,
    'active_flows.as_client': host.activeFlows.asClient,
    'active_flows.as_server': host.activeFlows.asServer,
  };
}

/** The detailed table, but for `transportKeys`, which a list of hosts does not carry. */
export function detailedHost(host: HostView, networkId: NetworkId, alerts: number): Flat {
  return {
    ...briefHost(host, networkId, alerts),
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

export function fullHost(host: HostDetails, networkId: NetworkId, alerts: number): Flat {
  return {
    ...detailedHost(host, networkId, alerts),
    ...transportKeys(host),
    ndpi: protocolTable(host.applications),
    contacts: contacts(host, Number),
    json: JSON.stringify({ ...hostJson(host), num_alerts: alerts }),
    'pktStats.sent': sizeTable(host.sizes.sent),
    'pktStats.recv': sizeTable(host.sizes.received),
    dns: dnsTable(host, (totals, queries) => ({ ...totals, queries })),
  };
}
