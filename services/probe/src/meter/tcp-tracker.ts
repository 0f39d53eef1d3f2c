import type { Packet } from '../decode/packet.js';
import { Fact } from './flow-facts.js';
import { State, type FlowTable } from './flow-table.js';
import { int32Table } from './table-memory.js';

const enum Flag {
  FIN = 0x01,
  SYN = 0x02,
  RST = 0x04,
  ACK = 0x10,
  ALL = 0xff,
}

/** Per flow and direction. */
const enum Side {
  /** Every TCP flag sent so far, and above them the bits of {@link Progress}. */
  FLAGS,
  NEXT_SEQUENCE,
  /** The latest range that the sequence numbers skipped, as far as it is still missing. */
  GAP_START,
  GAP_END,
  WORDS,
}

const enum Progress {
  HAS_SEQUENCE = 0x100,
  /** The peer has sent its part of the handshake, and this end's answer will give its latency. */
  OWES_SYN_ACK = 0x200,
  OWES_ACK = 0x400,
}

export function opensConnection(packet: Packet): boolean {
  return (packet.tcpFlags & (Flag.SYN | Flag.ACK | Flag.RST)) === Flag.SYN;
}

/** Follows handshakes, closes and sequence numbers. All sequence arithmetic is modulo 2^32. */
export class TcpTracker {
  private readonly sides: Int32Array;

  constructor(
    private readonly table: FlowTable,
    private readonly facts: Float64Array,
  ) {
    this.sides = int32Table(table.capacity * 2 * Side.WORDS);
  }

  clear(slot: number): void {
    this.sides[sideAt(slot, 0) + Side.FLAGS] = this.sides[sideAt(slot, 1) + Side.FLAGS] = 0;
  }

  flags(slot: number, direction: number): number {
    return this.sides[sideAt(slot, direction) + Side.FLAGS] & Flag.ALL;
  }

  track(slot: number, direction: number, packet: Packet): void {
    const { sides } = this;
    const at = sideAt(slot, direction);
    const flags = packet.tcpFlags;
    const known = sides[at + Side.FLAGS];
    sides[at + Side.FLAGS] = known | flags;
    let length = packet.wireEnd - packet.payloadStart;
    if ((flags & (Flag.SYN | Flag.FIN | Flag.RST)) !== 0 || (known & Progress.OWES_ACK) !== 0) {
      this.trackControl(slot, direction, packet);
      if (flags & Flag.RST) return;
      // Each takes a sequence number.
      if (flags & Flag.SYN) length++;
      if (flags & Flag.FIN) length++;
    }
    if (length <= 0) return;
    if (known & Progress.HAS_SEQUENCE && packet.sequenceWord === sides[at + Side.NEXT_SEQUENCE]) {
      sides[at + Side.NEXT_SEQUENCE] += length;
    } else {
      this.trackUnexpected(slot, direction, packet, length);
    }
  }

  private trackControl(slot: number, direction: number, packet: Packet): void {
    const { sides } = this;
    const flags = packet.tcpFlags;
    const own = sideAt(slot, direction) + Side.FLAGS;
    const peer = sideAt(slot, direction ^ 1) + Side.FLAGS;
    if (flags & Flag.RST || sides[own] & sides[peer] & Flag.FIN) this.table.mark(slot, State.CLOSED);
    if (flags & Flag.RST) return;

    const { facts } = this;
    const at = slot * Fact.PER_FLOW;
    const owed = flags & Flag.SYN ? Progress.OWES_SYN_ACK : Progress.OWES_ACK;
    if (flags & Flag.ACK && sides[own] & owed) {
      sides[own] &= ~owed;
      facts[at + Fact.LATENCY + direction] = Math.max(0, (packet.time - facts[at + Fact.HANDSHAKE_TIME]) * 1000);
    }
    if ((flags & Flag.SYN) === 0) return;

    const isAnswer = (flags & Flag.ACK) !== 0;
    if (facts[at + Fact.LATENCY + (direction ^ 1)] === 0) {
      facts[at + Fact.HANDSHAKE_TIME] = packet.time;
      sides[peer] |= isAnswer ? Progress.OWES_ACK : Progress.OWES_SYN_ACK;
    }
    if (this.table.state(slot) & State.ROLES_FROM_HANDSHAKE) return;
    const client = isAnswer ? direction ^ 1 : direction;
    this.table.mark(slot, State.ROLES_FROM_HANDSHAKE | (client * State.REVERSED), State.REVERSED);
  }

  /** The first segment, one that skips ahead, or one from behind. */
  private trackUnexpected(slot: number, direction: number, packet: Packet, length: number): void {
    const { sides } = this;
    const at = sideAt(slot, direction);
    const start = packet.sequenceWord;
    const end = (start + length) | 0;
    const isFirst = (sides[at + Side.FLAGS] & Progress.HAS_SEQUENCE) === 0;
    const expected = isFirst ? start : sides[at + Side.NEXT_SEQUENCE];
    const ahead = (start - expected) | 0;
    if (((end - expected) | 0) > 0) sides[at + Side.NEXT_SEQUENCE] = end;
    if (ahead >= 0) {
      sides[at + Side.FLAGS] |= Progress.HAS_SEQUENCE;
      sides[at + Side.GAP_START] = expected;
      sides[at + Side.GAP_END] = start;
      return;
    }
    const isKeepAlive = ahead === -1 && length === 1 && (packet.tcpFlags & (Flag.SYN | Flag.FIN)) === 0;
    const counter = this.fillsGap(at, start, end) ? Fact.OUT_OF_ORDER : Fact.RETRANSMISSIONS;
    if (!isKeepAlive) this.facts[slot * Fact.PER_FLOW + counter + direction]++;
  }

  private fillsGap(at: number, start: number, end: number): boolean {
    const { sides } = this;
    const gapStart = sides[at + Side.GAP_START];
    const gapEnd = sides[at + Side.GAP_END];
    if (((gapEnd - gapStart) | 0) <= 0 || ((start - gapStart) | 0) < 0 || ((gapEnd - start) | 0) <= 0) return false;
    if (start === gapStart) sides[at + Side.GAP_START] = end;
    else if (((end - gapEnd) | 0) >= 0) sides[at + Side.GAP_END] = start;
    return true;
  }
}

function sideAt(slot: number, direction: number): number {
  return (2 * slot + direction) * Side.WORDS;
}
