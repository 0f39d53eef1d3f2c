import type { Database, Statement } from 'better-sqlite3';

/** How many of a reopened file's newest rows are shared with new flows. */
const RECALLED_ROWS = 10_000;

/** Roughly the bytes that an entry of a Map takes beyond its text. */
const ENTRY_WEIGHT = 64;

type Row = (string | number | null)[];

/**
 * A table of values that many flows share. Only memory finds a value again, which saves an index; a value that was
 * forgotten is merely stored a second time.
 */
export class Dictionary {
  private readonly ids = new Map<string, number>();
  private readonly insert: Statement<Row>;
  /** Roughly the bytes held in memory. */
  weight = 0;

  constructor(db: Database, table: string, columns: string[]) {
    this.insert = db.prepare(`INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map(() => '?').join()})`);
    const newest = db.prepare<[], Row>(
      `SELECT id, ${columns.join()} FROM ${table} ORDER BY id DESC LIMIT ${RECALLED_ROWS}`,
    );
    for (const [id, ...row] of newest.raw().iterate()) {
      this.remember(columns.length === 1 ? String(row[0]) : JSON.stringify(row), id as number);
    }
  }

  /** For a table of one column. */
  idOfText(text: string): number {
    return this.ids.get(text) ?? this.add(text, [text]);
  }

  idOfRow(row: Row): number {
    const key = JSON.stringify(row);
    return this.ids.get(key) ?? this.add(key, row);
  }

  forget(): void {
    this.ids.clear();
    this.weight = 0;
  }

  private add(key: string, row: Row): number {
    return this.remember(key, Number(this.insert.run(...row).lastInsertRowid));
  }

  private remember(key: string, id: number): number {
    this.ids.set(key, id);
    this.weight += key.length + ENTRY_WEIGHT;
    return id;
  }
}
