import type { FlowDimension, HostDimension, Page, PageQuery } from '../contracts/traffic-queries.js';
import type { FlowGroups, FlowTotals, HostGroup } from '../contracts/traffic-views.js';
import { ipProtocolName } from '../net/ip-protocols.js';
import type { Flow } from './flow.js';
import { Exchange, Host } from './host.js';
import { selectPage, type SortKeys } from './select-page.js';
import { twoWay } from './views.js';

type GroupValue = Host | string | number | null;

const FLOW_VALUES: Record<FlowDimension, (flow: Flow) => GroupValue> = {
  client: (flow) => flow.client.host,
  server: (flow) => flow.server.host,
  port: (flow) => flow.server.port,
  clientPort: (flow) => flow.client.port,
  app: (flow) => flow.application.name,
  l7: (flow) => flow.l7,
  category: (flow) => flow.category,
  proto: (flow) => flow.proto,
  vlan: (flow) => flow.vlan,
  name: (flow) => flow.host,
  probe: (flow) => flow.probe,
  site: (flow) => flow.site,
  exporter: (flow) => flow.exporter,
  process: ({ details }) => details?.clientProcess?.name ?? details?.serverProcess?.name ?? null,
  user: ({ details }) => details?.clientProcess?.user ?? details?.serverProcess?.user ?? null,
};

const NO_VALUE = 'Unknown';

function flowLabel(dimension: FlowDimension, value: GroupValue): string {
  if (value instanceof Host) return value.name ?? value.key;
  return dimension === 'proto' ? ipProtocolName(Number(value)) : String(value ?? NO_VALUE);
}

class FlowSum implements FlowTotals {
  packets = 0;
  bytes = 0;
  clientBytes = 0;
  serverBytes = 0;
  flows = 0;
  rate = 0;

  add(flow: Flow): void {
    this.packets += flow.packets;
    this.bytes += flow.bytes;
    this.clientBytes += flow.client.bytes;
    this.serverBytes += flow.server.bytes;
    this.flows++;
    this.rate += flow.byteRate;
  }
}

/** `member` is any flow of the group, which gives its keys. */
interface FlowGroup {
  member: Flow;
  sum: FlowSum;
}

/** Numbers the distinct combinations of values from 0, one dimension at a time, without building a key per flow. */
function numberGroups(flows: readonly Flow[], by: FlowDimension[]): Int32Array {
  const groupOf = new Int32Array(flows.length);
  for (const dimension of by) {
    const valueOf = FLOW_VALUES[dimension];
    const values = new Map<GroupValue, number>();
    const combinations = new Map<number, number>();
    flows.forEach((flow, index) => {
      const combination = numberOf(values, valueOf(flow)) * flows.length + groupOf[index];
      groupOf[index] = numberOf(combinations, combination);
    });
  }
  return groupOf;
}

function numberOf<Key>(numbers: Map<Key, number>, key: Key): number {
  let number = numbers.get(key);
  if (number === undefined) numbers.set(key, (number = numbers.size));
  return number;
}

const FLOW_GROUP_SORTS: SortKeys<FlowGroup> = { bytes: ({ sum }) => sum.bytes, rate: ({ sum }) => sum.rate };

export function groupFlows(flows: readonly Flow[], by: FlowDimension[], page: PageQuery): FlowGroups {
  const groupOf = numberGroups(flows, by);
  const groups: FlowGroup[] = [];
  flows.forEach((flow, index) => (groups[groupOf[index]] ??= { member: flow, sum: new FlowSum() }).sum.add(flow));
  const { total, items } = selectPage(groups, () => true, FLOW_GROUP_SORTS, page);

  const shown = new Set(items);
  const other = new FlowSum();
  flows.forEach((flow, index) => shown.has(groups[groupOf[index]]) || other.add(flow));
  return {
    total,
    items: items.map(({ member, sum }) => {
      const values = by.map((dimension) => FLOW_VALUES[dimension](member));
      const keys = values.map((value) => (value instanceof Host ? value.key : value));
      return { keys, labels: values.map((value, index) => flowLabel(by[index], value)), ...sum };
    }),
    other: { ...other },
  };
}

type HostKey = HostGroup['key'];

export const COUNTRY_NAMES = new Intl.DisplayNames('en', { type: 'region' });

/** A host is in as many groups as it has keys. Labels are made once for each group. */
const HOST_GROUPINGS: Record<
  HostDimension,
  { keys(host: Host): readonly HostKey[]; label?(member: Host): string | null | undefined }
> = {
  country: { keys: (host) => [host.country], label: ({ country }) => country && COUNTRY_NAMES.of(country) },
  asn: { keys: (host) => [host.asn], label: ({ asn, geo }) => (asn ? (geo.asName(asn) ?? `AS${asn}`) : null) },
  network: { keys: ({ network }) => (network ? [network.cidr] : []), label: ({ network }) => network?.name },
  vlan: { keys: (host) => [host.vlan] },
  os: { keys: (host) => [host.os] },
  vendor: { keys: (host) => [host.vendor] },
  group: { keys: (host) => host.groups },
};

export const HOST_GROUP_SORTS: SortKeys<HostGroup> = {
  bytes: (group) => group.bytes,
  hosts: (group) => group.hosts,
  rate: (group) => group.rate,
  sent: (group) => group.sent.bytes,
  received: (group) => group.received.bytes,
  label: (group) => group.label.toLowerCase(),
};

export function groupHosts(hosts: readonly Host[], by: HostDimension, page: PageQuery): Page<HostGroup> {
  const grouping = HOST_GROUPINGS[by];
  const sums = new Map<HostKey, { member: Host; hosts: number; rate: number; exchange: Exchange }>();
  for (const host of hosts) {
    for (const key of grouping.keys(host)) {
      let sum = sums.get(key);
      if (!sum) sums.set(key, (sum = { member: host, hosts: 0, rate: 0, exchange: new Exchange() }));
      sum.hosts++;
      sum.rate += host.sentRate + host.receivedRate;
      sum.exchange.add(host.sentPackets, host.sentBytes, host.receivedPackets, host.receivedBytes);
    }
  }
  const groups = [...sums].map(([key, { member, hosts, rate, exchange }]): HostGroup => {
    const label = grouping.label?.(member) ?? String(key ?? NO_VALUE);
    return { key, label, hosts, ...twoWay(exchange), bytes: exchange.sentBytes + exchange.receivedBytes, rate };
  });
  return selectPage(groups, () => true, HOST_GROUP_SORTS, page);
}
