// draft-ietf-opsawg-pcapng.
import { isSupportedLinkType } from '../decode/link-types.js';
import { DamageError, MAX_RECORD_BYTES, UnsupportedLinkError, viewOf } from './parser.js';
import type { CaptureParser, CaptureSink } from './parser.js';

const enum Block {
  INTERFACE = 1,
  OBSOLETE_PACKET = 2,
  SIMPLE_PACKET = 3,
  ENHANCED_PACKET = 6,
  SECTION = 0x0a0d0d0a,
}

/** Offsets in an enhanced or obsolete packet block. */
const enum Field {
  INTERFACE = 8,
  TIME_HIGH = 12,
  TIME_LOW = 16,
  CAPTURED_LENGTH = 20,
  ORIGINAL_LENGTH = 24,
  DATA = 28,
}

const enum Option {
  END = 0,
  TIME_RESOLUTION = 9,
  TIME_OFFSET = 14,
}

const LENGTH_AT = 4;
const BODY_AT = 8;
/** A block ends with its length again. */
const TRAILER = 4;
const MIN_BLOCK = BODY_AT + TRAILER;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const SNAP_LENGTH_AT = 12;
const INTERFACE_OPTIONS_AT = 16;
const OPTION_HEADER = 4;
const BINARY_RESOLUTION = 0x80;
const SIMPLE_DATA_AT = 12;
const MAX_INTERFACES = 65_536;
/** The year 2106. A later time is damage, and the packet takes that of the one before. */
const MAX_TIME = 2 ** 32;

interface Interface {
  linkType: number;
  isDecoded: boolean;
  /** 0 for no limit. */
  snapLength: number;
  ticksPerSecond: number;
  offsetSeconds: number;
}

/** `head` holds at least four bytes. */
export function isPcapng(head: Buffer): boolean {
  return head.readUInt32BE(0) === Block.SECTION;
}

export class PcapngParser implements CaptureParser {
  needed = MIN_BLOCK;
  packets = 0;
  readonly undecodedLinks = new Set<number>();
  private interfaces: Interface[] = [];
  private littleEndian = true;
  private hasDecodedLink = false;

  constructor(private readonly sink: CaptureSink) {}

  parse(data: Buffer, start: number): number {
    const view = viewOf(data);
    this.sink.frame.data = data;
    let at = start;
    while (at + MIN_BLOCK <= data.length) {
      const type = view.getInt32(at, this.littleEndian);
      if (type === Block.SECTION) this.readByteOrder(view, at);
      const stated = view.getInt32(at + LENGTH_AT, this.littleEndian);
      if (stated < MIN_BLOCK) throw new DamageError('a block has an impossible length');
      if (stated > MAX_RECORD_BYTES) throw new DamageError('a block is longer than the limit of 16 MiB');
      // Some writers leave the padding out of the length.
      const length = padded(stated);
      if (at + length > data.length) {
        this.needed = length;
        return at;
      }
      const end = at + length - TRAILER;
      if (padded(view.getInt32(end, this.littleEndian)) !== length) throw new DamageError('a block has two lengths');
      if (type === Block.ENHANCED_PACKET || type === Block.OBSOLETE_PACKET) this.readPacket(view, at, end, type);
      else if (type === Block.SIMPLE_PACKET) this.readSimplePacket(view, at, end);
      else if (type === Block.INTERFACE) this.readInterface(view, at, end);
      else if (type === Block.SECTION) this.interfaces = [];
      at += length;
    }
    this.needed = MIN_BLOCK;
    return at;
  }

  private readByteOrder(view: DataView, at: number): void {
    this.littleEndian = view.getUint32(at + BODY_AT, true) === BYTE_ORDER_MAGIC;
    if (view.getUint32(at + BODY_AT, this.littleEndian) !== BYTE_ORDER_MAGIC) {
      throw new DamageError('a section has no byte-order mark');
    }
  }

  private readInterface(view: DataView, at: number, end: number): void {
    const { littleEndian } = this;
    if (at + INTERFACE_OPTIONS_AT > end) throw new DamageError('an interface block is too short');
    if (this.interfaces.length === MAX_INTERFACES) throw new DamageError('a section has over 65,536 interfaces');
    const linkType = view.getUint16(at + BODY_AT, littleEndian);
    const snapLength = view.getUint32(at + SNAP_LENGTH_AT, littleEndian);
    const link = {
      linkType,
      isDecoded: isSupportedLinkType(linkType),
      snapLength,
      ticksPerSecond: 1e6,
      offsetSeconds: 0,
    };
    for (let option = at + INTERFACE_OPTIONS_AT; option + OPTION_HEADER <= end;) {
      const code = view.getUint16(option, littleEndian);
      const length = view.getUint16(option + 2, littleEndian);
      const value = option + OPTION_HEADER;
      if (code === Option.END || value + length > end) break;
      if (code === Option.TIME_RESOLUTION && length === 1) link.ticksPerSecond = ticksPerSecond(view.getUint8(value));
      if (code === Option.TIME_OFFSET && length === 8)
        link.offsetSeconds = Number(view.getBigInt64(value, littleEndian));
      option = value + padded(length);
    }
    this.interfaces.push(link);
    if (!link.isDecoded) return;
    this.hasDecodedLink = true;
    this.sink.declareLink(linkType, !littleEndian);
  }

  private readPacket(view: DataView, at: number, end: number, type: Block): void {
    const { littleEndian } = this;
    const start = at + Field.DATA;
    if (start > end) throw new DamageError('a packet block is too short');
    const link = this.interfaceOf(
      type === Block.ENHANCED_PACKET
        ? view.getInt32(at + Field.INTERFACE, littleEndian)
        : view.getUint16(at + Field.INTERFACE, littleEndian),
    );
    const capturedLength = view.getInt32(at + Field.CAPTURED_LENGTH, littleEndian);
    if (capturedLength > end - start) throw new DamageError('a packet is longer than its block');
    this.readTime(view, at, link);
    this.deliver(link, start, capturedLength, view.getInt32(at + Field.ORIGINAL_LENGTH, littleEndian));
  }

  /** Divides the 64-bit tick count in two steps, each exact in a double, to give the same times as a pcap file. */
  private readTime(view: DataView, at: number, link: Interface): void {
    const { ticksPerSecond } = link;
    const low = view.getInt32(at + Field.TIME_LOW, this.littleEndian);
    const upper = view.getUint32(at + Field.TIME_HIGH, this.littleEndian) * 0x10000 + (low >>> 16);
    const upperSeconds = Math.floor(upper / ticksPerSecond);
    const rest = (upper - upperSeconds * ticksPerSecond) * 0x10000 + (low & 0xffff);
    const restSeconds = Math.floor(rest / ticksPerSecond);
    const seconds = link.offsetSeconds + upperSeconds * 0x10000 + restSeconds;
    const time = seconds + (rest - restSeconds * ticksPerSecond) / ticksPerSecond;
    if (time >= 0 && time < MAX_TIME) this.sink.frame.time = time;
  }

  /** It has no time, and keeps that of the packet before. */
  private readSimplePacket(view: DataView, at: number, end: number): void {
    const start = at + SIMPLE_DATA_AT;
    if (start > end) throw new DamageError('a packet block is too short');
    const link = this.interfaceOf(0);
    const originalLength = view.getInt32(at + BODY_AT, this.littleEndian);
    const capturedLength = Math.min(originalLength, end - start, link.snapLength || originalLength) | 0;
    this.deliver(link, start, capturedLength, originalLength);
  }

  private interfaceOf(index: number): Interface {
    if (index < 0 || index >= this.interfaces.length) throw new DamageError('a packet names an unknown interface');
    const link = this.interfaces[index];
    if (link.isDecoded) return link;
    if (!this.hasDecodedLink) throw new UnsupportedLinkError(link.linkType);
    this.undecodedLinks.add(link.linkType);
    return link;
  }

  private deliver(link: Interface, start: number, capturedLength: number, originalLength: number): void {
    if ((capturedLength | originalLength) < 0) throw new DamageError('a packet has an impossible length');
    const { frame } = this.sink;
    frame.linkType = link.linkType;
    frame.start = start;
    frame.capturedLength = capturedLength;
    frame.originalLength = originalLength;
    this.packets++;
    this.sink.take();
  }
}

function padded(length: number): number {
  return (length + 3) & ~3;
}

function ticksPerSecond(resolution: number): number {
  return resolution & BINARY_RESOLUTION ? 2 ** (resolution & ~BINARY_RESOLUTION) : Number(`1e${resolution}`);
}
