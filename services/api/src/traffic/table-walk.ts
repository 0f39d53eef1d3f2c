import type { Page } from '../../../../libs/contracts/traffic-queries.js';

/** The share of a page that repeats the one before it. */
const OVERLAP = 0.1;

/**
 * Reads all of a live table in pages, each row once. Rows that expire move the later ones up, so pages overlap, and
 * a page that does not join the rows before it is asked for again from further back.
 */
export class TableWalk<Row> {
  private offset = 0;
  private done = false;
  /** Ends the walk of a table that grows as fast as it is read. */
  private mostRows: number | undefined;
  private readonly seen = new Set<unknown>();

  constructor(
    private readonly keyOf: (row: Row) => unknown,
    private readonly pageRows: number,
  ) {}

  /** The page to ask for, in an order that does not change; null at the end. */
  get next(): { offset: number; limit: number } | null {
    return this.done ? null : { offset: this.offset, limit: this.pageRows };
  }

  /** Takes the answer to `next`, and gives the rows that are new. */
  take({ total, items }: Page<Row>): Row[] {
    const fresh = items.filter((row) => !this.seen.has(this.keyOf(row)));
    const stride = Math.floor(this.pageRows * (1 - OVERLAP));
    if (this.offset > 0 && fresh.length === items.length) {
      this.offset -= stride;
      return [];
    }
    for (const row of fresh) this.seen.add(this.keyOf(row));
    this.mostRows ??= 2 * total;
    this.done = this.offset + this.pageRows >= total || this.seen.size >= this.mostRows;
    this.offset += stride;
    return fresh;
  }
}
