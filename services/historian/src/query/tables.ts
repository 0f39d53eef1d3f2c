import type { GroupTotals, StoredFlow, StoredGroups } from '../../../../libs/contracts/history-views.js';
import { ipProtocolName } from '../../../../libs/net/ip-protocols.js';
import { isV6 } from '../../../../libs/net/ip.js';
import { printable } from '../../../../libs/text/printable.js';
import { protocolNameOf } from '../../../../libs/wire/ntopng/protocol-ids.js';

export type Rows = (string | number)[][];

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

/** The first row is the heading. Numbers are set to the right. */
export function alignedText([heading, ...rows]: Rows): string {
  const lines = [
    heading.map((text) => String(text).toUpperCase()),
    ...rows.map((row) => row.map((cell) => printable(String(cell)))),
  ];
  const widths = heading.map((_, column) => lines.reduce((most, line) => Math.max(most, line[column].length), 0));
  const pad = (text: string, column: number): string =>
    typeof rows[0]?.[column] === 'number' ? text.padStart(widths[column]) : text.padEnd(widths[column]);
  return lines.map((line) => `${line.map(pad).join('  ').trimEnd()}\n`).join('');
}
