import type { StoredFlow } from '../contracts/history-views.js';
import { fieldColumns, isoTime, tableText, type Column, type TableFormat } from '../text/table-text.js';

export type ExportFormat = TableFormat;

const ROWS_PER_SCAN = 2000;

const END_KEYS = ['ip', 'port', 'name', 'mac', 'country', 'asn', 'packets', 'bytes'] as const;

/** What a flow in memory and a stored one both have. */
type Flow = Omit<StoredFlow, 'period' | 'continued'>;

export const FLOW_COLUMNS: Column<Flow>[] = [
  ['first', (flow) => isoTime(flow.first)],
  ['last', (flow) => isoTime(flow.last)],
  ...fieldColumns('proto', 'vlan', 'l7', 'app', 'category', 'host', 'packets', 'bytes'),
  ...(['client', 'server'] as const).flatMap((end) =>
    END_KEYS.map((key): Column<Flow> => [`${end}_${key}`, (flow) => flow[end][key]]),
  ),
];

const STORED_COLUMNS: Column<StoredFlow>[] = [
  ...FLOW_COLUMNS,
  ...fieldColumns('continued', 'probe', 'site', 'exporter'),
];

type Scan = (page: { after: number; limit: number }) => { items: StoredFlow[] } | Promise<{ items: StoredFlow[] }>;

/** Up to `limit` flows in order of storage, a page at a time; the next is read only once this one is taken. */
export async function* scannedPages(scan: Scan, limit: number): AsyncGenerator<StoredFlow[]> {
  for (let after = 0, left = limit; left > 0;) {
    const wanted = Math.min(left, ROWS_PER_SCAN);
    const { items } = await scan({ after, limit: wanted });
    if (items.length > 0) yield items;
    if (items.length < wanted) return;
    after = items[items.length - 1].id;
    left -= items.length;
  }
}

export function exportText(
  format: ExportFormat,
  pages: AsyncIterable<StoredFlow[]> | Iterable<StoredFlow[]>,
): AsyncGenerator<string> {
  return tableText(format, STORED_COLUMNS, pages);
}
