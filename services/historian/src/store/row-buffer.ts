import type { Database, Statement } from 'better-sqlite3';

/** A call into SQLite costs as much as binding ten values, so rows go in together. */
const ROWS_PER_CALL = 32;
/** Making rows and storing them each fill the processor's cache, so they take long turns. */
const MAX_WAITING_CALLS = 128;

export type Value = string | number | null;

/** Gathers rows for one INSERT statement. */
export class RowBuffer {
  private readonly many: Statement<Value[]>;
  private readonly one: Statement<Value[]>;
  private readonly width: number;
  /** The values of one call each. */
  private readonly waiting: Value[][] = [];
  private values: Value[];
  private length = 0;

  /** `row` is one row of VALUES, with a `?` for each value. `rest` follows the rows. */
  constructor(db: Database, table: string, row: string, rest = '') {
    // OR FAIL spares SQLite a journal for each statement; a failure drops the whole transaction anyway.
    const prepare = (rows: number): Statement<Value[]> =>
      db.prepare<Value[]>(`INSERT OR FAIL INTO ${table} VALUES ${new Array(rows).fill(row).join()} ${rest}`);
    this.many = prepare(ROWS_PER_CALL);
    this.one = prepare(1);
    this.width = row.split('?').length - 1;
    this.values = new Array<Value>(this.width * ROWS_PER_CALL).fill(null);
  }

  /** Adds the next value. A row is complete with its last. */
  put(value: Value): this {
    this.values[this.length++] = value;
    if (this.length === this.values.length) this.endCall();
    return this;
  }

  /** Stores all but the last few rows. */
  drain(): void {
    for (const values of this.waiting.splice(0)) this.many.run(...values);
  }

  flush(): void {
    this.drain();
    const { values, width, length } = this;
    for (let at = 0; at < length; at += width) this.one.run(...values.slice(at, at + width));
    this.length = 0;
  }

  private endCall(): void {
    this.waiting.push(this.values);
    this.values = this.values.slice();
    this.length = 0;
    if (this.waiting.length >= MAX_WAITING_CALLS) this.drain();
  }
}

export function rowOf(width: number): string {
  return `(${new Array(width).fill('?').join()})`;
}
