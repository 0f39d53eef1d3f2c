import { CR, find, LF, SPACE, startsWithFolded, text } from './bytes.js';

const COLON = 0x3a;
const TAB = 0x09;

/** A cursor over the `Name: value` lines of an HTTP-like message (RFC 9112, section 5). It copies nothing unasked. */
export class HeaderLines {
  /** The blank line that ends the headers has been reached. */
  isComplete = false;
  /** Start of the line after the current one; once complete, of the body. */
  next = 0;
  nameLength = 0;
  private data: Buffer = Buffer.alloc(0);
  private end = 0;
  private start = 0;
  private lineEnd = 0;

  reset(data: Buffer, start: number, end: number): void {
    this.data = data;
    this.next = start;
    this.end = end;
    this.isComplete = false;
  }

  /** Moves to the next whole line; false at the blank line or where the data ends. */
  advance(): boolean {
    const { data, end, next: start } = this;
    const feed = find(data, start, end, LF);
    if (feed === end) return false;
    this.start = start;
    this.lineEnd = feed > start && data[feed - 1] === CR ? feed - 1 : feed;
    this.next = feed + 1;
    this.nameLength = find(data, start, this.lineEnd, COLON) - start;
    this.isComplete = this.lineEnd === start;
    return !this.isComplete;
  }

  /** `name` is in lower case. */
  is(name: string): boolean {
    return this.nameLength === name.length && startsWithFolded(this.data, this.start, this.lineEnd, name);
  }

  valueStartsWith(lower: string): boolean {
    return startsWithFolded(this.data, this.valueStart(), this.lineEnd, lower);
  }

  value(): string {
    return text(this.data, this.valueStart(), this.lineEnd).trimEnd();
  }

  private valueStart(): number {
    let at = this.start + this.nameLength + 1;
    while (at < this.lineEnd && (this.data[at] === SPACE || this.data[at] === TAB)) at++;
    return at;
  }
}
