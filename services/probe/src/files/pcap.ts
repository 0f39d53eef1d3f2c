// The classic format: draft-ietf-opsawg-pcap.
import { isSupportedLinkType } from '../decode/link-types.js';
import { DamageError, MAX_RECORD_BYTES, UnsupportedLinkError, viewOf } from './parser.js';
import type { CaptureParser, CaptureSink } from './parser.js';

interface Variant {
  ticksPerSecond: number;
  recordHeader: number;
}

const VARIANTS = new Map<number, Variant>([
  [0xa1b2c3d4, { ticksPerSecond: 1e6, recordHeader: 16 }],
  [0xa1b23c4d, { ticksPerSecond: 1e9, recordHeader: 16 }],
  // Kuznetzov's patched tcpdump, whose format some routers still write.
  [0xa1b2cd34, { ticksPerSecond: 1e6, recordHeader: 24 }],
]);

const FILE_HEADER = 24;
const LINK_TYPE_AT = 20;
/** The field's upper bits describe the frame check sequence. */
const LINK_TYPE_MASK = 0xffff;

const enum Field {
  SECONDS = 0,
  TICKS = 4,
  CAPTURED_LENGTH = 8,
  ORIGINAL_LENGTH = 12,
}

/** `head` holds at least four bytes. */
export function isPcap(head: Buffer): boolean {
  return VARIANTS.has(head.readUInt32LE(0)) || VARIANTS.has(head.readUInt32BE(0));
}

export class PcapParser implements CaptureParser {
  needed = FILE_HEADER;
  packets = 0;
  readonly undecodedLinks = new Set<number>();
  private variant: Variant | null = null;
  private littleEndian = true;
  private linkType = 0;

  constructor(private readonly sink: CaptureSink) {}

  parse(data: Buffer, start: number): number {
    const view = viewOf(data);
    if (this.variant) return this.parseRecords(data, view, start, this.variant);
    if (data.length - start < FILE_HEADER) return start;
    this.variant = this.parseHeader(view, start);
    return this.parseRecords(data, view, start + FILE_HEADER, this.variant);
  }

  private parseHeader(view: DataView, at: number): Variant {
    this.littleEndian = VARIANTS.has(view.getUint32(at, true));
    const variant = VARIANTS.get(view.getUint32(at, this.littleEndian));
    if (!variant) throw new DamageError('it has no pcap header');
    this.linkType = view.getUint32(at + LINK_TYPE_AT, this.littleEndian) & LINK_TYPE_MASK;
    if (!isSupportedLinkType(this.linkType)) throw new UnsupportedLinkError(this.linkType);
    this.sink.declareLink(this.linkType, !this.littleEndian);
    return variant;
  }

  private parseRecords(data: Buffer, view: DataView, start: number, variant: Variant): number {
    const { sink, littleEndian } = this;
    const { recordHeader, ticksPerSecond } = variant;
    const { frame } = sink;
    const end = data.length;
    frame.data = data;
    frame.linkType = this.linkType;
    let at = start;
    let needed = recordHeader;
    while (at + recordHeader <= end) {
      const capturedLength = view.getInt32(at + Field.CAPTURED_LENGTH, littleEndian);
      const originalLength = view.getInt32(at + Field.ORIGINAL_LENGTH, littleEndian);
      if ((capturedLength | originalLength) < 0) throw new DamageError('a packet has an impossible length');
      if (capturedLength > MAX_RECORD_BYTES) throw new DamageError('a packet is longer than the limit of 16 MiB');
      const next = at + recordHeader + capturedLength;
      if (next > end) {
        needed = next - at;
        break;
      }
      frame.start = at + recordHeader;
      frame.capturedLength = capturedLength;
      frame.originalLength = originalLength;
      frame.time =
        view.getUint32(at + Field.SECONDS, littleEndian) +
        view.getUint32(at + Field.TICKS, littleEndian) / ticksPerSecond;
      this.packets++;
      sink.take();
      at = next;
    }
    this.needed = needed;
    return at;
  }
}
