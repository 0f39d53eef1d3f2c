/** Reads QUIC's fields in order. Past the end it gives zeroes, and `isOverrun` turns true. */
export class Cursor {
  constructor(
    readonly data: Buffer,
    public at: number,
    readonly end: number,
  ) {}

  get isOverrun(): boolean {
    return this.at > this.end;
  }

  byte(): number {
    return this.at++ < this.end ? this.data[this.at - 1] : 0;
  }

  /** A variable-length integer (RFC 9000, section 16). */
  integer(): number {
    const first = this.byte();
    let value = first & 0x3f;
    for (let left = (1 << (first >> 6)) - 1; left > 0; left--) value = value * 256 + this.byte();
    return value;
  }

  /** Steps over `length` bytes and returns where they start. */
  skip(length: number): number {
    const start = this.at;
    this.at = Math.min(start + length, this.end + 1);
    return start;
  }
}
