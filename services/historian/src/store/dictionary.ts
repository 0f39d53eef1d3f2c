import type { Database } from 'better-sqlite3';
import { RowBuffer, rowOf, type Value } from './row-buffer.js';

/** How many of a reopened file's newest rows are shared with new flows. */
const RECALLED_ROWS = 10_000;
/** Roughly the bytes that an entry of a Map takes beyond its text. */
const ENTRY_WEIGHT = 64;

/**
 * A table of values that many flows share: an id, then `width` columns. Only memory finds a value again, which saves an
 * index; a value that was forgotten is merely stored a second time.
 */
export class Dictionary {
  private readonly ids = new Map<string, number>();
  private readonly rows: RowBuffer;
  private lastId = 0;
  /** Roughly the bytes held in memory. */
  weight = 0;

  constructor(db: Database, table: string, width: number) {
    this.rows = new RowBuffer(db, table, rowOf(1 + width));
    const newest = db.prepare<[], [number, ...Value[]]>(
      `SELECT * FROM ${table} ORDER BY id DESC LIMIT ${RECALLED_ROWS}`,
    );
    for (const [id, ...row] of newest.raw().iterate()) {
      this.remember(width === 1 ? String(row[0]) : JSON.stringify(row), id);
      this.lastId ||= id;
    }
  }

  /** For a table of one column. */
  idOfText(text: string): number {
    return this.ids.get(text) ?? this.add(text, [text]);
  }

  idOfRow(row: Value[]): number {
    const key = JSON.stringify(row);
    return this.ids.get(key) ?? this.add(key, row);
  }

  drain(): void {
    this.rows.drain();
  }

  flush(): void {
    this.rows.flush();
  }

  forget(): void {
    this.ids.clear();
    this.weight = 0;
  }

  private add(key: string, row: Value[]): number {
    this.rows.put(++this.lastId);
    for (const value of row) this.rows.put(value);
    return this.remember(key, this.lastId);
  }

  private remember(key: string, id: number): number {
    this.ids.set(key, id);
    this.weight += key.length + ENTRY_WEIGHT;
    return id;
  }
}
