import {
  DEFAULT_TOP,
  type FLOW_SORTS,
  type HOST_SORTS,
  type PerInterface,
  type Scope,
  type TrafficQueries,
} from '../contracts/traffic-queries.js';
import { compileFlowFilter, compileHostFilter } from '../filter/index.js';
import { networkMatcher } from '../net/cidr.js';
import { addressSortKey, canonicalAddress } from '../net/ip.js';
import { formatMac } from '../net/mac.js';
import { listDevices } from './device-views.js';
import type { Flow } from './flow.js';
import { groupFlows } from './flow-groups.js';
import { groupHosts } from './grouping.js';
import type { Host } from './host.js';
import type { TrafficModel } from './model.js';
import { peersOf, sumByPlace } from './places.js';
import { selectPage, type SortKeys } from './select-page.js';
import { flowView, hostDetails, hostView, interfaceDetails } from './views.js';

/** Named hosts in order of name, then the others in order of address. */
export function displayOrder(host: Pick<Host, 'ip' | 'name'>): string {
  return host.name === null ? `\uffff${addressSortKey(host.ip)}` : host.name.toLowerCase();
}

const FLOW_KEYS: SortKeys<Flow, (typeof FLOW_SORTS)[number]> = {
  bytes: (flow) => flow.bytes,
  packets: (flow) => flow.packets,
  rate: (flow) => flow.byteRate,
  first: (flow) => flow.first,
  last: (flow) => flow.last,
  duration: (flow) => flow.last - flow.first,
  client: (flow) => displayOrder(flow.client.host),
  server: (flow) => displayOrder(flow.server.host),
  port: (flow) => flow.server.port,
  proto: (flow) => flow.proto,
  app: (flow) => flow.application.name.toLowerCase(),
  host: (flow) => flow.host,
  vlan: (flow) => flow.vlan,
  id: (flow) => flow.id,
};

export const HOST_KEYS: SortKeys<Host, (typeof HOST_SORTS)[number]> = {
  bytes: (host) => host.bytes,
  packets: (host) => host.packets,
  sent: (host) => host.sentBytes,
  received: (host) => host.receivedBytes,
  rate: (host) => host.sentRate + host.receivedRate,
  flows: (host) => host.activeFlows,
  first: (host) => host.first,
  last: (host) => host.last,
  ip: (host) => addressSortKey(host.ip),
  name: displayOrder,
  local: (host) => Number(host.network !== null),
  country: (host) => host.country,
  asn: (host) => host.asn,
  vlan: (host) => host.vlan,
  os: (host) => host.os,
};

interface Selection {
  filter?: string;
  scope: Scope;
}

export function hostTest({ filter = '', scope }: Selection): (host: Host) => boolean {
  const matches = compileHostFilter(filter);
  if (!scope) return matches;
  const allowed = networkMatcher(scope);
  return (host) => allowed(host.ip) && matches(host);
}

export function flowTest({ filter = '', scope }: Selection): (flow: Flow) => boolean {
  const matches = compileFlowFilter(filter);
  if (!scope) return matches;
  const allowed = networkMatcher(scope);
  return (flow) => (allowed(flow.client.host.ip) || allowed(flow.server.host.ip)) && matches(flow);
}

/** By `address@vlan`, by address on any VLAN, or by name. */
export function lookUpHost({ population: { hosts } }: TrafficModel, text: string, scope: Scope): Host | undefined {
  const visible = hostTest({ scope });
  const [, address, vlan] = /^(.*?)(?:@(\d+))?$/s.exec(text.trim()) ?? [];
  const ip = canonicalAddress(address);
  const name = address.toLowerCase();
  const candidates = ip ? hosts.withAddress(ip) : hosts.all.filter((host) => host.name?.toLowerCase() === name);
  return candidates.find((host) => (vlan === undefined || host.vlan === Number(vlan)) && visible(host));
}

function mentions(text: string): (host: Host) => boolean {
  const wanted = text.trim().toLowerCase();
  const asMac = wanted.replaceAll('-', ':');
  return ({ key, name, mac }) =>
    key.includes(wanted) || Boolean(name?.toLowerCase().includes(wanted) || formatMac(mac)?.includes(asMac));
}

/** Answers the query contract. `modelOf` throws a QueryError for an interface that it does not have. */
export function trafficQueries(modelOf: (interfaceId: number) => TrafficModel): PerInterface<TrafficQueries> {
  return {
    details(query) {
      const details = interfaceDetails(modelOf(query.interface));
      // Frames without an address belong to no network that a scope could allow.
      return query.scope ? { ...details, nonIp: [] } : details;
    },
    flows(query) {
      const { total, items } = selectPage(
        modelOf(query.interface).population.flows.all,
        flowTest(query),
        FLOW_KEYS,
        query,
      );
      return { total, items: items.map(flowView) };
    },
    flow(query) {
      const flow = modelOf(query.interface).population.flows.byId(query.id);
      return flow && flowTest(query)(flow) ? flowView(flow) : null;
    },
    hosts(query) {
      const model = modelOf(query.interface);
      const { total, items } = selectPage(model.population.hosts.all, hostTest(query), HOST_KEYS, query);
      return { total, items: items.map((host) => hostView(host, model)) };
    },
    host(query) {
      const model = modelOf(query.interface);
      const host = lookUpHost(model, query.host, query.scope);
      return host ? hostDetails(host, model) : null;
    },
    findHosts({ text, limit = DEFAULT_TOP, ...query }) {
      const model = modelOf(query.interface);
      const found = model.population.hosts.all.filter(mentions(text));
      return selectPage(found, hostTest(query), HOST_KEYS, { limit }).items.map((host) => hostView(host, model));
    },
    groupFlows({ by, limit = DEFAULT_TOP, metric = 'bytes', ...query }) {
      const flows = modelOf(query.interface).population.flows.all.filter(flowTest(query));
      return groupFlows(flows, by, { limit, sort: `-${metric}` });
    },
    devices: (query) => listDevices(modelOf(query.interface).population, query, query.scope),
    places(query) {
      const model = modelOf(query.interface);
      const { hosts, flows } = model.population;
      if (query.host === undefined) return sumByPlace(hosts.all.filter(hostTest(query)), (host) => host.bytes);
      const host = lookUpHost(model, query.host, query.scope);
      const peers = host ? peersOf(host, flows.all) : new Map<Host, number>();
      // Whoever may see a host may see its flows, and so its peers.
      return sumByPlace([...peers.keys()].filter(hostTest({ ...query, scope: null })), (peer) => peers.get(peer) ?? 0);
    },
    groupHosts(query) {
      return groupHosts(modelOf(query.interface).population.hosts.all.filter(hostTest(query)), query.by, query);
    },
  };
}
