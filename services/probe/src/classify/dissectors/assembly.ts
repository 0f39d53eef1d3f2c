import type { PacketView } from '../classifier.js';

/** The most that is kept of one direction of a flow. */
export const MAX_ASSEMBLY_BYTES = 32 * 1024;
const MAX_PIECES_AHEAD = 64;
const FIRST_CAPACITY = 2048;
const EMPTY = Buffer.alloc(0);

/** Puts the first {@link MAX_ASSEMBLY_BYTES} of a stream together from pieces that come in any order. */
export class Assembly {
  data: Buffer = EMPTY;
  /** Bytes from the start up to the first gap. Only these may be read. */
  length = 0;
  private ahead: [start: number, end: number][] = [];

  /** Returns whether `length` grew. */
  add(offset: number, source: Buffer, from: number, to: number): boolean {
    const end = Math.min(offset + to - from, MAX_ASSEMBLY_BYTES);
    const start = Math.max(offset, this.length);
    if (start >= end || (start > this.length && this.ahead.length === MAX_PIECES_AHEAD)) return false;
    this.reserve(end);
    source.copy(this.data, start, from + start - offset, from + end - offset);
    if (start > this.length) {
      this.ahead.push([start, end]);
      return false;
    }
    this.length = end;
    if (this.ahead.length > 0) this.joinPiecesAhead();
    return true;
  }

  private reserve(size: number): void {
    if (size <= this.data.length) return;
    const grown = Buffer.allocUnsafe(
      Math.min(MAX_ASSEMBLY_BYTES, Math.max(size, FIRST_CAPACITY, 2 * this.data.length)),
    );
    grown.set(this.data);
    this.data = grown;
  }

  private joinPiecesAhead(): void {
    this.ahead.sort((a, b) => a[0] - b[0]);
    for (const [start, end] of this.ahead) if (start <= this.length && end > this.length) this.length = end;
    this.ahead = this.ahead.filter(([, end]) => end > this.length);
  }
}

/**
 * The opening bytes of one direction of a TCP connection. The first segment is read in place,
 * and copied only if its reader asks for more.
 */
export class StreamStart {
  /** The reader wants no more of this direction. */
  done = false;
  private firstSequence = 0;
  private assembly: Assembly | null = null;

  get started(): boolean {
    return this.assembly !== null;
  }

  get heldBytes(): number {
    return this.assembly?.data.length ?? 0;
  }

  /** Shows `reader` the stream from its start, if the segment lengthens it. Returns whether it did. */
  feed(packet: PacketView, reader: StreamReader): boolean {
    const { data, payloadStart, payloadEnd } = packet;
    // What a short snap length cut off never arrives.
    const isCut = payloadEnd - payloadStart < packet.payloadLength;
    if (this.assembly === null) {
      this.done = reader.read(data, payloadStart, payloadEnd, isCut) || isCut;
      if (this.done) return true;
      this.firstSequence = packet.tcpSequence;
      this.assembly = new Assembly();
      this.assembly.add(0, data, payloadStart, payloadEnd);
      return true;
    }
    const { assembly } = this;
    if (!assembly.add((packet.tcpSequence - this.firstSequence) | 0, data, payloadStart, payloadEnd)) return false;
    const isLast = isCut || assembly.length === MAX_ASSEMBLY_BYTES;
    this.done = reader.read(assembly.data, 0, assembly.length, isLast) || isLast;
    if (this.done) this.assembly = null;
    return true;
  }
}

export interface StreamReader {
  /** Returns true when it has read all that it wants. With `isLast`, no more will come. */
  read(data: Buffer, start: number, end: number, isLast: boolean): boolean;
}
