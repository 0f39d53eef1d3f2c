import type { QueuedFrameSink } from '../decode/packet.js';

/** The largest record or block. A length beyond it is damage. */
export const MAX_RECORD_BYTES = 16 * 1024 * 1024;

/** Where a file's frames go. */
export interface CaptureSink extends QueuedFrameSink {
  /** Announces a supported link type, before any frame of it. May throw to refuse it. */
  declareLink(linkType: number, bigEndian: boolean): void;
}

/** The bytes contradict the format, so nothing after them can be found. */
export class DamageError extends Error {}

/** None of a capture's links can be decoded. */
export class UnsupportedLinkError extends Error {
  constructor(readonly linkType: number) {
    super(`unsupported link type ${linkType}`);
  }
}

export interface CaptureParser {
  /** How many bytes `parse` must be given to get any further. */
  readonly needed: number;
  readonly packets: number;
  /** Link types that cannot be decoded, in a capture that has others that can. */
  readonly undecodedLinks: ReadonlySet<number>;
  /** Reads the whole records from `start` on, and returns where the first incomplete one begins. */
  parse(data: Buffer, start: number): number;
}

/** Feeds a parser from chunks of any size. Records are read in place; only one that spans chunks is copied. */
export class RecordSplitter {
  private carry = Buffer.alloc(0);
  private carried = 0;

  constructor(
    private readonly parser: CaptureParser,
    private readonly sink: CaptureSink,
  ) {}

  get isInsideRecord(): boolean {
    return this.carried > 0;
  }

  feed(chunk: Buffer): void {
    const { parser } = this;
    let at = 0;
    while (this.carried > 0) {
      const end = Math.min(chunk.length, at + parser.needed - this.carried);
      this.append(chunk, at, end);
      at = end;
      if (this.carried < parser.needed) return;
      // The parser now either takes the record, or has seen its header and asks for the rest.
      if (this.parse(this.carry.subarray(0, this.carried), 0) > 0) this.carried = 0;
    }
    this.append(chunk, this.parse(chunk, at), chunk.length);
  }

  private parse(data: Buffer, start: number): number {
    try {
      return this.parser.parse(data, start);
    } finally {
      this.sink.drain();
    }
  }

  private append(chunk: Buffer, start: number, end: number): void {
    const length = this.carried + end - start;
    if (length > this.carry.length) this.carry = Buffer.concat([this.carry.subarray(0, this.carried)], 2 * length);
    this.carried += chunk.copy(this.carry, this.carried, start, end);
  }
}

export function viewOf(data: Buffer): DataView {
  return new DataView(data.buffer, data.byteOffset, data.length);
}
