import { csvLines, type CsvCell } from './csv.js';

export const TABLE_FORMATS = ['csv', 'json', 'jsonl'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

export type Column<Row> = [heading: string, read: (row: Row) => CsvCell];

export const isoTime = (seconds: number): string => new Date(seconds * 1000).toISOString();

/** Columns that are named after the fields that they show. */
export function fieldColumns<Key extends string>(...keys: Key[]): Column<Record<Key, CsvCell>>[] {
  return keys.map((key) => [key, (row) => row[key]]);
}

/** A table as text, a page at a time. `json` is one array of whole rows, and `jsonl` a row on each line. */
export async function* tableText<Row>(
  format: TableFormat,
  columns: Column<Row>[],
  pages: AsyncIterable<Row[]> | Iterable<Row[]>,
): AsyncGenerator<string> {
  if (format === 'csv') yield csvLines([columns.map(([heading]) => heading)]);
  let opened = false;
  for await (const rows of pages) {
    if (rows.length === 0) continue;
    if (format === 'csv') yield csvLines(rows.map((row) => columns.map(([, read]) => read(row))));
    else if (format === 'jsonl') yield rows.map((row) => `${JSON.stringify(row)}\n`).join('');
    else yield `${opened ? ',' : '['}\n${rows.map((row) => JSON.stringify(row)).join(',\n')}`;
    opened = true;
  }
  if (format === 'json') yield opened ? '\n]\n' : '[]\n';
}
