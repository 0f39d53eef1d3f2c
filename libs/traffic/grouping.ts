import type { HostDimension, Page, PageQuery } from '../contracts/traffic-queries.js';
import type { HostGroup } from '../contracts/traffic-views.js';
import { Exchange, type Host } from './host.js';
import { selectPage, type SortKeys } from './select-page.js';
import { twoWay } from './views.js';

const NO_VALUE = 'Unknown';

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
