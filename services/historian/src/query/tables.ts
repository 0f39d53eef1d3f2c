import type { GroupTotals, StoredFlow, StoredGroups } from '../../../../libs/contracts/history-views.js';
import { ipProtocolName } from '../../../../libs/net/ip-protocols.js';
import { isV6 } from '../../../../libs/net/ip.js';
import type { Rows } from '../../../../libs/text/table.js';
import { protocolNameOf } from '../../../../libs/wire/ntopng/protocol-ids.js';

const endOf = ({ ip, port }: StoredFlow['client']): string => (isV6(ip) ? `[${ip}]:${port}` : `${ip}:${port}`);

export function flowRows(flows: StoredFlow[]): Rows {
  return [
    ['first (utc)', 'client', 'server', 'proto', 'packets', 'bytes', 'application', 'host'],
    ...flows.map((flow) => [
      new Date(flow.first * 1000).toISOString().slice(0, 19).replace('T', ' '),
      endOf(flow.client),
      endOf(flow.server),
      ipProtocolName(flow.proto),
      flow.packets,
      flow.bytes,
      protocolNameOf(flow),
      flow.host ?? '',
    ]),
  ];
}

export function groupRows(by: string[], { items, other }: StoredGroups): Rows {
  const sums = ({ flows, packets, bytes }: GroupTotals): number[] => [flows, packets, bytes];
  const cell = (key: string | number | null, label: string): string =>
    key === null || typeof key === 'number' || key === label ? label : `${key} (${label})`;
  return [
    [...by, 'flows', 'packets', 'bytes'],
    ...items.map((item) => [...item.keys.map((key, at) => cell(key, item.labels[at])), ...sums(item)]),
    ...(other.bytes + other.packets > 0 ? [[...by.map(() => 'other'), ...sums(other)]] : []),
  ];
}
