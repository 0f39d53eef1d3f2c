import { MalformedBatch } from './layout.js';

const MORE = 0x80;
/** 2^53 needs eight groups of seven bits. */
const MAX_VARINT_BYTES = 8;

/** Appends to a buffer whose size the caller has bounded. */
export class ByteWriter {
  at = 0;
  private readonly view: DataView;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  u8(value: number): void {
    this.view.setUint8(this.at++, value);
  }

  u16(value: number): void {
    this.view.setUint16(this.at, value, true);
    this.at += 2;
  }

  u32(value: number): void {
    this.view.setUint32(this.at, value, true);
    this.at += 4;
  }

  u48(value: number): void {
    this.u32(value >>> 0);
    this.u16(value / 2 ** 32);
  }

  f64(value: number): void {
    this.view.setFloat64(this.at, value, true);
    this.at += 8;
  }

  /** LEB128. A count beyond 2^53, which only a faulty exporter sends, is clamped. */
  varint(value: number): void {
    let rest = Math.min(value, Number.MAX_SAFE_INTEGER);
    for (; rest >= MORE; rest = Math.floor(rest / MORE)) this.u8((rest & 0x7f) | MORE);
    this.u8(rest);
  }

  raw(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }

  written(): Buffer {
    return this.bytes.subarray(0, this.at);
  }
}

/** Reading past the end throws a RangeError. */
export class ByteReader {
  at = 0;
  private readonly view: DataView;

  constructor(private readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  u8(): number {
    return this.view.getUint8(this.at++);
  }

  u16(): number {
    return this.view.getUint16((this.at += 2) - 2, true);
  }

  u32(): number {
    return this.view.getUint32((this.at += 4) - 4, true);
  }

  i32(): number {
    return this.view.getInt32((this.at += 4) - 4, true);
  }

  u48(): number {
    return this.u32() + this.u16() * 2 ** 32;
  }

  f64(): number {
    return this.view.getFloat64((this.at += 8) - 8, true);
  }

  varint(): number {
    let value = 0;
    for (let count = 0, scale = 1; count < MAX_VARINT_BYTES; count++, scale *= MORE) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < MORE) return value;
    }
    throw new MalformedBatch('a count is too large');
  }

  raw(length: number): Buffer {
    if (this.at + length > this.bytes.length) throw new RangeError('past the end');
    return this.bytes.subarray(this.at, (this.at += length));
  }
}
