// Runs one query for a script: JSON in on standard input, JSON out. It is a process and not a thread because
// nothing short of a signal interrupts SQLite.
import { readFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { messageOf } from '../../../../libs/runtime/errors.js';

const MAX_ROWS = 200_000;
/** Beyond this a double is not exact, so an integer travels as text. */
const MAX_EXACT = BigInt(Number.MAX_SAFE_INTEGER);

export interface SqlQuery {
  file: string;
  sql: string;
  values: unknown[];
}

export type SqlAnswer = { columns: string[]; rows: (string | number | null)[][] } | { error: string };

function cell(value: unknown): string | number | null {
  if (typeof value === 'bigint') return value > MAX_EXACT || value < -MAX_EXACT ? String(value) : Number(value);
  return Buffer.isBuffer(value) ? value.toString() : (value as string | number | null);
}

function answer({ file, sql, values }: SqlQuery): SqlAnswer {
  const statement = new Database(file, { readonly: true, fileMustExist: true }).prepare<unknown[], unknown[]>(sql);
  // ATTACH and VACUUM INTO name other files and count as read-only, but return no rows.
  if (!statement.reader || !statement.readonly) return { error: 'only a statement that reads rows is allowed' };
  const rows = [];
  for (const row of statement.raw().safeIntegers().iterate(values)) {
    if (rows.push(row.map(cell)) > MAX_ROWS) return { error: `the result has more than ${MAX_ROWS} rows` };
  }
  return { columns: statement.columns().map(({ name }) => name), rows };
}

try {
  process.stdout.write(JSON.stringify(answer(JSON.parse(readFileSync(0, 'utf8')) as SqlQuery)));
} catch (error) {
  process.stdout.write(JSON.stringify({ error: messageOf(error) }));
}
