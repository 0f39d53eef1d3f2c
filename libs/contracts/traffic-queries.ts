import type { DeviceView, Places } from './host-queries.js';
import type { FlowGroups, FlowView, HostDetails, HostGroup, HostView, InterfaceDetails } from './traffic-views.js';

/** The most rows in one answer. */
export const MAX_PAGE_ROWS = 10_000;
export const DEFAULT_PAGE_ROWS = 100;
/** How many of the largest groups or hosts a query gives unless it says otherwise. */
export const DEFAULT_TOP = 10;

export const FLOW_SORTS = [
  'bytes',
  'packets',
  'rate',
  'first',
  'last',
  'duration',
  'client',
  'server',
  'port',
  'proto',
  'app',
  'host',
  'vlan',
  'id',
] as const;

export const HOST_SORTS = [
  'bytes',
  'packets',
  'sent',
  'received',
  'rate',
  'flows',
  'first',
  'last',
  'ip',
  'name',
  'local',
  'country',
  'asn',
  'vlan',
  'os',
] as const;

/** `client` and `server` give host keys; `port` is the server's; `name` is the flow's `host`. */
export const FLOW_DIMENSIONS = [
  'client',
  'server',
  'port',
  'clientPort',
  'app',
  'l7',
  'category',
  'proto',
  'vlan',
  'name',
  'probe',
  'site',
  'exporter',
  'process',
  'user',
] as const;
export type FlowDimension = (typeof FLOW_DIMENSIONS)[number];

export const HOST_DIMENSIONS = ['country', 'asn', 'network', 'vlan', 'os', 'vendor', 'group'] as const;
export type HostDimension = (typeof HOST_DIMENSIONS)[number];

export interface PageQuery {
  /** In the filter language. */
  filter?: string;
  /** `KEY` for ascending order, `-KEY` for descending. The default is `-bytes`. */
  sort?: string;
  limit?: number;
  offset?: number;
}

/** `text` is part of a MAC, address, name, vendor or system. */
export type DeviceQuery = Omit<PageQuery, 'filter'> & { text?: string };

export interface Page<Item> {
  total: number;
  items: Item[];
}

/**
 * The networks that the asking user may see, or null for all. A host must lie in one of them,
 * and a flow must have an end in one.
 */
export type Scope = readonly string[] | null;

/** What every interface answers, live or Historical. Sorting, filtering and paging run where the table lives. */
export interface TrafficQueries {
  details(query: Record<never, never>): InterfaceDetails;
  flows(query: PageQuery): Page<FlowView>;
  flow(query: { id: number }): FlowView | null;
  hosts(query: PageQuery): Page<HostView>;
  /** `host` is an address, `address@vlan`, or a name. */
  host(query: { host: string }): HostDetails | null;
  /** Hosts whose address, name or MAC holds the text, in any case; the busiest first. */
  findHosts(query: { text: string; limit?: number }): HostView[];
  /** Sums over the flows in memory; the largest `limit` groups by `metric`, which defaults to bytes. */
  groupFlows(query: { by: FlowDimension[]; filter?: string; limit?: number; metric?: 'bytes' | 'rate' }): FlowGroups;
  /** Sums over the hosts in memory. Sorts by bytes, hosts, rate, sent, received or label. */
  groupHosts(query: PageQuery & { by: HostDimension }): Page<HostGroup>;
  devices(query: DeviceQuery): Page<DeviceView>;
  /** With `host`: its peers, and the bytes of its flows with them. `filter` applies to the hosts that are summed. */
  places(query: { filter?: string; host?: string }): Places;
}

/** A contract of queries about one interface, as it travels: each also names the interface and the asker's scope. */
export type PerInterface<Queries> = {
  [Name in keyof Queries]: Queries[Name] extends (query: infer Query) => infer Result
    ? (query: Query & { interface: number; scope: Scope }) => Result
    : never;
};

/** The name under which the historian answers queries and publishes the Historical interface. */
export const HISTORIAN = 'historian';
