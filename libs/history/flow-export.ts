import type { StoredFlow } from '../contracts/history-views.js';
import { csvLines, type CsvCell } from '../text/csv.js';

export const EXPORT_FORMATS = ['csv', 'json', 'jsonl'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const ROWS_PER_SCAN = 2000;

type Column = [heading: string, read: (flow: StoredFlow) => CsvCell];

const isoTime = (time: number): string => new Date(time * 1000).toISOString();

const END_KEYS = ['ip', 'port', 'name', 'mac', 'country', 'asn', 'packets', 'bytes'] as const;
const FLOW_KEYS = ['proto', 'vlan', 'l7', 'app', 'category', 'host', 'packets', 'bytes'] as const;
const ORIGIN_KEYS = ['continued', 'probe', 'site', 'exporter'] as const;

const COLUMNS: Column[] = [
  ['first', (flow) => isoTime(flow.first)],
  ['last', (flow) => isoTime(flow.last)],
  ...FLOW_KEYS.map((key): Column => [key, (flow) => flow[key]]),
  ...(['client', 'server'] as const).flatMap((end) =>
    END_KEYS.map((key): Column => [`${end}_${key}`, (flow) => flow[end][key]]),
  ),
  ...ORIGIN_KEYS.map((key): Column => [key, (flow) => flow[key]]),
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

/** The text of an export, in pieces. `json` is one array; `jsonl` is an object on each line. */
export async function* exportText(
  format: ExportFormat,
  pages: AsyncIterable<StoredFlow[]> | Iterable<StoredFlow[]>,
): AsyncGenerator<string> {
  if (format === 'csv') yield csvLines([COLUMNS.map(([heading]) => heading)]);
  let opened = false;
  for await (const flows of pages) {
    if (flows.length === 0) continue;
    if (format === 'csv') yield csvLines(flows.map((flow) => COLUMNS.map(([, read]) => read(flow))));
    else if (format === 'jsonl') yield flows.map((flow) => `${JSON.stringify(flow)}\n`).join('');
    else yield `${opened ? ',' : '['}\n${flows.map((flow) => JSON.stringify(flow)).join(',\n')}`;
    opened = true;
  }
  if (format === 'json') yield opened ? '\n]\n' : '[]\n';
}
