import type { Usage, UsageRow } from '../../../../libs/contracts/series-views.js';
import { csvLines, type CsvCell } from '../../../../libs/text/csv.js';

const bits = (bytesPerSecond: number): number => Math.round(bytesPerSecond * 8);

const COLUMNS: Record<string, (row: UsageRow, usage: Usage) => CsvCell> = {
  date: (row) => row.date,
  period: (_, usage) => usage.period,
  zone: (_, usage) => usage.zone,
  from: (row) => row.from,
  to: (row) => row.to,
  key: (row) => row.key,
  name: (row) => row.name,
  sent_bytes: (row) => row.sentBytes,
  received_bytes: (row) => row.receivedBytes,
  bytes: (row) => row.bytes,
  packets: (row) => row.packets,
  p95_sent_bits_per_second: (row) => bits(row.p95.sentBytes),
  p95_received_bits_per_second: (row) => bits(row.p95.receivedBytes),
  p95_bits_per_second: (row) => bits(row.p95.bytes),
};

const ROWS_PER_PIECE = 1000;

/** In pieces: made at once, the largest report would take some hundred MiB. */
export function* usageCsv(usage: Usage): Generator<string> {
  const cells = Object.values(COLUMNS);
  yield csvLines([Object.keys(COLUMNS)]);
  for (let at = 0; at < usage.items.length; at += ROWS_PER_PIECE) {
    yield csvLines(usage.items.slice(at, at + ROWS_PER_PIECE).map((row) => cells.map((cell) => cell(row, usage))));
  }
}
