import { closeSync, fstatSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import type { Budget } from '../sandbox/budget.js';
import { toLatin1 } from '../vm/bytes.js';
import { parseNumber } from '../vm/numbers.js';

const LINE_GUESS = 256;
const NEWLINE = 0x0a;
const NUMERAL = /^\s*[+-]?(?:0x[\da-f]+|[\d.]+(?:e[+-]?\d+)?)/i;

/** A regular file with a position. Reads give undefined at its end. */
export class OpenFile {
  closed = false;
  private readonly descriptor: number;
  private position = 0;
  private written = 0;

  constructor(
    path: string,
    private readonly flags: string,
    private readonly budget: Budget,
  ) {
    // Opening a pipe would block the thread where nothing can end it.
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile() && !stats.isDirectory()) throw new Error(`${path}: not a regular file`);
    this.descriptor = openSync(path, flags, 0o640);
  }

  read(count: number): Uint8Array | undefined {
    const left = this.size() - this.position;
    if (left <= 0) return undefined;
    const bytes = this.peek(Math.max(0, Math.min(Math.trunc(count), left)));
    this.position += bytes.length;
    return bytes;
  }

  readLine(keepNewline: boolean): Uint8Array | undefined {
    for (let size = LINE_GUESS; ; size *= 4) {
      const bytes = this.peek(size);
      const end = bytes.indexOf(NEWLINE);
      if (end < 0 && bytes.length === size) continue;
      this.position += end < 0 ? bytes.length : end + 1;
      if (end >= 0) return bytes.slice(0, keepNewline ? end + 1 : end);
      return bytes.length > 0 ? bytes : undefined;
    }
  }

  readNumber(): number | undefined {
    const numeral = NUMERAL.exec(toLatin1(this.peek(LINE_GUESS)))?.[0] ?? '';
    this.position += numeral.length;
    return parseNumber(numeral);
  }

  /** What one handle writes counts against the output limit, so that a loop cannot fill the disk. */
  write(bytes: Uint8Array): void {
    this.budget.checkOutput((this.written += bytes.length));
    if (this.flags.startsWith('a')) this.position = this.size();
    for (let done = 0; done < bytes.length;) {
      const count = writeSync(this.descriptor, bytes, done, bytes.length - done, this.position);
      done += count;
      this.position += count;
    }
  }

  seek(whence: string, offset: number): number {
    const target = offset + (whence === 'set' ? 0 : whence === 'end' ? this.size() : this.position);
    if (target < 0) throw new Error('Invalid argument');
    return (this.position = target);
  }

  close(): void {
    if (!this.closed) closeSync(this.descriptor);
    this.closed = true;
  }

  private size(): number {
    return fstatSync(this.descriptor).size;
  }

  private peek(count: number): Uint8Array {
    this.budget.reserve(count);
    const bytes = new Uint8Array(count);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, count, this.position));
  }
}
