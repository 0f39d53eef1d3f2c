import { int32 } from '../../../../libs/net/integers.js';
import { hashEnds } from '../decode/hash.js';
import type { Packet } from '../decode/packet.js';
import { int32Table, tableMemory } from './table-memory.js';

/**
 * What every packet touches is one 64-byte row, seen both as 32-bit words and as doubles.
 * The key is stored with its lower end first. Everything else is by direction: 0 is the sender of the first packet.
 */
export const enum Word {
  LOW_ADDRESS,
  HIGH_ADDRESS,
  PORTS,
  /** Protocol, VLAN and outer VLAN: 8, 12 and 12 bits from the low end. */
  SCOPE,
  STATE,
  /** The next slot in the same hash bucket, plus 1. */
  NEXT,
  /** Words 6 and 7 are `Real.LAST`. The rest belongs to `FlowCounters`. */
  BYTES = 8,
  SIZES = 10,
  PER_ROW = 16,
}

export const enum Real {
  LAST = 3,
  PER_ROW = 8,
}

/** Bits of `Word.STATE`. */
export const enum State {
  /** Direction 1 has sent nothing. It is bit 0, so that a direction can be used as its mask. */
  UNANSWERED = 1,
  /** Direction 0 is the key's higher end. */
  FIRST_IS_HIGH = 1 << 1,
  IPV6 = 1 << 2,
  /** Reset, or finished by both ends. */
  CLOSED = 1 << 3,
  /** Nothing has moved since the last slice. */
  NO_OPEN_SLICE = 1 << 4,
  SLICED_BEFORE = 1 << 5,
  WANTS_INSPECTION = 1 << 6,
  DETAILS_CHANGED = 1 << 7,
  /** Direction 1 is the client. */
  REVERSED = 1 << 8,
  ROLES_FROM_CONTENT = 1 << 9,
  ROLES_FROM_HANDSHAKE = 1 << 10,
  /** Some of the counters have moved out of the row. */
  SPILLED = 1 << 11,
}

export const ROW_BYTES = 64;
/** glibc starts a large block 16 bytes into a page, so this puts each row in one cache line. Elsewhere it does no harm. */
const ROW_ALIGNMENT = 48;

export const NO_SLOT = -1;
const ADDRESS_WORDS = 4;

/** Finds flows by their key, in either direction. Slots are stable, and memory is touched only as they come into use. */
export class FlowTable {
  readonly words: Int32Array;
  readonly reals: Float64Array;
  /** Both IPv6 addresses of each flow, by direction. */
  readonly addresses: Int32Array;
  /** Slots in use, oldest first, and after them those that were freed. */
  readonly slots: Int32Array;
  size = 0;
  /** The direction of the packet last given to `find` or `add`. */
  direction = 0;

  /** The first slot of each bucket, plus 1. */
  readonly buckets: Int32Array;
  readonly bucketShift: number;
  private everUsed = 0;

  constructor(readonly capacity: number) {
    const rows = tableMemory(ROW_ALIGNMENT + capacity * ROW_BYTES);
    this.words = new Int32Array(rows, ROW_ALIGNMENT);
    this.reals = new Float64Array(rows, ROW_ALIGNMENT);
    this.addresses = int32Table(capacity * 2 * ADDRESS_WORDS);
    this.slots = int32Table(capacity);
    const bucketBits = Math.ceil(Math.log2(capacity)) + 1;
    this.buckets = int32Table(2 ** bucketBits);
    this.bucketShift = 32 - bucketBits;
  }

  find(packet: Packet): number {
    const { words } = this;
    const { sourceWord, destinationWord, sourcePort, destinationPort } = packet;
    // The ends are ordered without a branch, because which of them sends next cannot be predicted.
    const fromHigh = sourceIsHigh(packet);
    const addressSwap = (sourceWord ^ destinationWord) & -fromHigh;
    const portSwap = (sourcePort ^ destinationPort) & -fromHigh;
    const low = sourceWord ^ addressSwap;
    const high = destinationWord ^ addressSwap;
    const ports = ((sourcePort ^ portSwap) << 16) | (destinationPort ^ portSwap);
    const scope = scopeOf(packet);

    const hash = hashEnds(sourceWord, destinationWord, sourcePort, destinationPort, scope);
    let slot = this.buckets[hash >>> this.bucketShift] - 1;
    while (slot !== NO_SLOT) {
      const row = slot * Word.PER_ROW;
      if (
        words[row + Word.LOW_ADDRESS] === low &&
        words[row + Word.HIGH_ADDRESS] === high &&
        words[row + Word.PORTS] === ports &&
        words[row + Word.SCOPE] === scope
      ) {
        const state = words[row + Word.STATE];
        this.direction = fromHigh ^ ((state & State.FIRST_IS_HIGH) >> 1);
        if (packet.ipVersion === 4 ? (state & State.IPV6) === 0 : this.hasIpv6Addresses(slot, packet)) return slot;
      }
      slot = words[row + Word.NEXT] - 1;
    }
    return NO_SLOT;
  }

  /** Takes a slot for a packet that `find` did not find. The table must not be full. */
  add(packet: Packet): number {
    if (this.size === this.everUsed) this.slots[this.size] = this.everUsed++;
    const slot = this.slots[this.size++];
    const { words } = this;
    const row = slot * Word.PER_ROW;
    const fromHigh = sourceIsHigh(packet);
    words[row + Word.LOW_ADDRESS + fromHigh] = packet.sourceWord;
    words[row + Word.HIGH_ADDRESS - fromHigh] = packet.destinationWord;
    words[row + Word.PORTS] = fromHigh
      ? (packet.destinationPort << 16) | packet.sourcePort
      : (packet.sourcePort << 16) | packet.destinationPort;
    words[row + Word.SCOPE] = scopeOf(packet);
    const bucket = this.bucketOf(slot);
    words[row + Word.NEXT] = this.buckets[bucket];
    this.buckets[bucket] = slot + 1;
    this.restart(slot, packet);
    return slot;
  }

  /** Clears a slot's state, and makes the packet's sender direction 0. */
  restart(slot: number, packet: Packet): void {
    const isIpv6 = packet.ipVersion === 6;
    this.words[slot * Word.PER_ROW + Word.STATE] =
      sourceIsHigh(packet) * State.FIRST_IS_HIGH + (isIpv6 ? State.IPV6 : 0);
    this.direction = 0;
    if (!isIpv6) return;
    for (let word = 0; word < ADDRESS_WORDS; word++) {
      this.addresses[addressAt(slot, 0) + word] = int32(packet.data, packet.sourceAt + 4 * word);
      this.addresses[addressAt(slot, 1) + word] = int32(packet.data, packet.destinationAt + 4 * word);
    }
  }

  /** Visits every flow, oldest first, and frees those for which `keep` is false. */
  sweep(keep: (slot: number) => boolean): void {
    const { slots, size } = this;
    let kept = 0;
    for (let index = 0; index < size; index++) {
      const slot = slots[index];
      if (keep(slot)) {
        slots[index] = slots[kept];
        slots[kept++] = slot;
      } else {
        this.unlink(slot);
      }
    }
    this.size = kept;
  }

  state(slot: number): number {
    return this.words[slot * Word.PER_ROW + Word.STATE];
  }

  /** Sets the state bits of `set`, after clearing those of `clear`. */
  mark(slot: number, set: number, clear = 0): void {
    const at = slot * Word.PER_ROW + Word.STATE;
    this.words[at] = (this.words[at] & ~clear) | set;
  }

  proto(slot: number): number {
    return this.words[slot * Word.PER_ROW + Word.SCOPE] & 0xff;
  }

  vlan(slot: number): number {
    return (this.words[slot * Word.PER_ROW + Word.SCOPE] >> 8) & 0xfff;
  }

  outerVlan(slot: number): number {
    return this.words[slot * Word.PER_ROW + Word.SCOPE] >>> 20;
  }

  port(slot: number, direction: number): number {
    const ports = this.words[slot * Word.PER_ROW + Word.PORTS];
    return this.isHigh(slot, direction) ? ports & 0xffff : ports >>> 16;
  }

  ipv4Address(slot: number, direction: number): number {
    return this.words[slot * Word.PER_ROW + Word.LOW_ADDRESS + this.isHigh(slot, direction)];
  }

  copyIpv6Address(slot: number, direction: number, target: Buffer): void {
    for (let word = 0; word < ADDRESS_WORDS; word++) {
      target.writeInt32BE(this.addresses[addressAt(slot, direction) + word], 4 * word);
    }
  }

  private isHigh(slot: number, direction: number): number {
    return direction ^ ((this.state(slot) & State.FIRST_IS_HIGH) >> 1);
  }

  /** The key holds only digests of IPv6 addresses. */
  private hasIpv6Addresses(slot: number, packet: Packet): boolean {
    if ((this.state(slot) & State.IPV6) === 0) return false;
    const { addresses } = this;
    const source = addressAt(slot, this.direction);
    const destination = addressAt(slot, this.direction ^ 1);
    for (let word = 0; word < ADDRESS_WORDS; word++) {
      if (addresses[source + word] !== int32(packet.data, packet.sourceAt + 4 * word)) return false;
      if (addresses[destination + word] !== int32(packet.data, packet.destinationAt + 4 * word)) return false;
    }
    return true;
  }

  private bucketOf(slot: number): number {
    const { words } = this;
    const row = slot * Word.PER_ROW;
    const low = words[row + Word.LOW_ADDRESS];
    const high = words[row + Word.HIGH_ADDRESS];
    const ports = words[row + Word.PORTS];
    return hashEnds(low, high, ports >>> 16, ports & 0xffff, words[row + Word.SCOPE]) >>> this.bucketShift;
  }

  private unlink(slot: number): void {
    const { words, buckets } = this;
    const bucket = this.bucketOf(slot);
    const next = words[slot * Word.PER_ROW + Word.NEXT];
    if (buckets[bucket] === slot + 1) {
      buckets[bucket] = next;
      return;
    }
    let link = (buckets[bucket] - 1) * Word.PER_ROW + Word.NEXT;
    while (words[link] !== slot + 1) link = (words[link] - 1) * Word.PER_ROW + Word.NEXT;
    words[link] = next;
  }
}

function addressAt(slot: number, direction: number): number {
  return (2 * slot + direction) * ADDRESS_WORDS;
}

/** 1 or 0. */
function sourceIsHigh(packet: Packet): number {
  const { sourceWord, destinationWord } = packet;
  return sourceWord === destinationWord
    ? +(packet.sourcePort > packet.destinationPort)
    : +(sourceWord > destinationWord);
}

function scopeOf(packet: Packet): number {
  return packet.proto | (packet.vlan << 8) | (packet.outerVlan << 20);
}
