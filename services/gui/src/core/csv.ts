import { stringify } from 'csv-stringify/browser/esm/sync';

/** Their keys differ from row to row, or are chosen by the network, so each stays one column of JSON. */
const UNFLATTENED = new Set(['details']);

function flatten(row: object, prefix = ''): [string, unknown][] {
  return Object.entries(row).flatMap(([key, value]: [string, unknown]): [string, unknown][] => {
    if (value === null) return [];
    const isRecord = typeof value === 'object' && !Array.isArray(value) && !UNFLATTENED.has(key);
    return isRecord ? flatten(value, `${prefix}${key}_`) : [[prefix + key, value]];
  });
}

/** Nested keys become columns such as `client_ip`. Text that a spreadsheet would run as a formula is disarmed. */
export function toCsv(rows: object[]): string {
  const records = rows.map((row) => Object.fromEntries(flatten(row)));
  const columns = [...new Set(records.flatMap(Object.keys))];
  return stringify(records, { columns, header: true, escape_formulas: true, cast: { boolean: String } });
}
