import type { PacketView } from '../classifier.js';

/** What every reader of a {@link Payload} returns for bytes that were not captured. */
export const MISSING = -1;

const CR = 0x0d;
const LF = 0x0a;
/** Text is searched for in this many leading bytes, which bounds the work per packet. */
export const SEARCH_LIMIT = 512;

/**
 * A bounds-checked window on one packet's payload, pointed at each packet in turn. Offsets count from the payload's
 * start. Text arguments are Latin-1, one character per byte, and are compared in place.
 */
export class Payload {
  private data: Buffer = Buffer.alloc(0);
  private start = 0;
  /** Bytes captured, and so readable. */
  size = 0;
  /** Bytes on the wire. Length fields are compared with this, so that they agree under a short snap length too. */
  length = 0;
  sourcePort = 0;
  destinationPort = 0;
  /** How many packets with a payload the flow had before this one. */
  index = 0;

  pointAt(packet: PacketView, index: number): void {
    this.index = index;
    this.data = packet.data;
    this.start = packet.payloadStart;
    this.size = packet.payloadEnd - packet.payloadStart;
    this.length = packet.payloadLength;
    this.sourcePort = packet.sourcePort;
    this.destinationPort = packet.destinationPort;
  }

  private holds(at: number, count: number): boolean {
    return at >= 0 && at + count <= this.size;
  }

  u8(at: number): number {
    return this.holds(at, 1) ? this.data[this.start + at] : MISSING;
  }

  be16(at: number): number {
    return this.holds(at, 2) ? (this.data[this.start + at] << 8) | this.data[this.start + at + 1] : MISSING;
  }

  le16(at: number): number {
    return this.holds(at, 2) ? this.data[this.start + at] | (this.data[this.start + at + 1] << 8) : MISSING;
  }

  be24(at: number): number {
    return this.holds(at, 3) ? (this.be16(at) << 8) | this.u8(at + 2) : MISSING;
  }

  le24(at: number): number {
    return this.holds(at, 3) ? this.le16(at) | (this.u8(at + 2) << 16) : MISSING;
  }

  be32(at: number): number {
    return this.holds(at, 4) ? this.be16(at) * 0x10000 + this.be16(at + 2) : MISSING;
  }

  le32(at: number): number {
    return this.holds(at, 4) ? this.le16(at) + this.le16(at + 2) * 0x10000 : MISSING;
  }

  /** Four bytes as a signed big-endian word, for comparing under a mask. Bytes that were not captured read as 0. */
  headWord(at: number): number {
    const { data } = this;
    const i = this.start + at;
    if (at + 4 <= this.size) return (data[i] << 24) | (data[i + 1] << 16) | (data[i + 2] << 8) | data[i + 3];
    let word = 0;
    for (let byte = 0; at + byte < this.size; byte++) word |= data[i + byte] << (24 - 8 * byte);
    return word;
  }

  /** Whether the byte lies between `low` and `high`, both included. */
  within(at: number, low: number, high: number): boolean {
    const byte = this.u8(at);
    return byte >= low && byte <= high;
  }

  has(at: number, text: string): boolean {
    if (!this.holds(at, text.length)) return false;
    for (let i = 0; i < text.length; i++) if (this.data[this.start + at + i] !== text.charCodeAt(i)) return false;
    return true;
  }

  hasAny(at: number, texts: readonly string[]): boolean {
    for (let i = 0; i < texts.length; i++) if (this.has(at, texts[i])) return true;
    return false;
  }

  /** The offset of `text`, if it starts within the {@link SEARCH_LIMIT}. */
  find(text: string, from = 0): number {
    const last = Math.min(this.size - text.length, SEARCH_LIMIT);
    const first = text.charCodeAt(0);
    for (let at = Math.max(from, 0); at <= last; at++) {
      if (this.data[this.start + at] === first && this.has(at, text)) return at;
    }
    return MISSING;
  }

  contains(text: string): boolean {
    return this.find(text) !== MISSING;
  }

  endsWith(text: string): boolean {
    return this.has(this.length - text.length, text);
  }

  /** Whether all `count` bytes are captured and lie between `low` and `high`. */
  allWithin(at: number, count: number, low: number, high: number): boolean {
    if (count < 0 || !this.holds(at, count)) return false;
    for (let i = this.start + at, end = i + count; i < end; i++) {
      if (this.data[i] < low || this.data[i] > high) return false;
    }
    return true;
  }

  zeros(at: number, count: number): boolean {
    return this.allWithin(at, count, 0, 0);
  }

  digits(at: number, count: number): boolean {
    return this.allWithin(at, count, 0x30, 0x39);
  }

  printable(at: number, count: number): boolean {
    return this.allWithin(at, count, 0x20, 0x7e);
  }

  /** The offset of the first byte from `at` on that is not a decimal digit. */
  afterDigits(at: number): number {
    while (at < SEARCH_LIMIT && this.digits(at, 1)) at++;
    return at;
  }

  /** Where the first line's CR LF or LF starts, if all before it is printable. */
  lineEnd(): number {
    let at = 0;
    while (at < SEARCH_LIMIT && this.printable(at, 1)) at++;
    return this.u8(at) === LF || (this.u8(at) === CR && this.u8(at + 1) === LF) ? at : MISSING;
  }

  /** Whether the payload opens with a whole line of text. */
  isLine(): boolean {
    return this.lineEnd() !== MISSING;
  }

  lineEndsWith(text: string): boolean {
    return this.has(this.lineEnd() - text.length, text);
  }

  onPort(port: number): boolean {
    return this.sourcePort === port || this.destinationPort === port;
  }
}
