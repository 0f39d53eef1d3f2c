import { MAX_REPORT_ENTRIES, type NonIpTotals, type SecondTotals } from '../../../../libs/flow/batch.js';
import { addTraffic, FRAME_FAMILIES, newSourceCounters, type SourceCounters } from '../../../../libs/flow/counters.js';
import { SIZE_BOUNDS, SIZE_BUCKETS } from '../../../../libs/flow/record.js';
import { Ethertype } from '../decode/ethernet.js';
import { Layer, type Packet } from '../decode/packet.js';
import { MAX_EARLY_FRAGMENTS } from './early-fragments.js';
import { NonIpTable } from './non-ip.js';

/** Offsets of pairs of packets and bytes. The families come first, in the order of `FRAME_FAMILIES`. */
const enum Pair {
  IPV4 = 0,
  IPV6 = 2,
  ARP = 4,
  MPLS = 6,
  OTHER_FAMILY = 8,
  IN_NO_FLOW = 10,
  UNTRACKED = 12,
  /** What earlier entries of `seconds` hold. */
  IN_SECONDS = 14,
  END = 16,
}

const LARGEST_BOUND = SIZE_BOUNDS[SIZE_BOUNDS.length - 1];
const BUCKET_OF_LENGTH = new Uint8Array(LARGEST_BOUND + 1);
SIZE_BOUNDS.forEach((bound, bucket) => BUCKET_OF_LENGTH.fill(bucket + 1, bound + 1));

export function sizeBucket(length: number): number {
  return length <= LARGEST_BOUND ? BUCKET_OF_LENGTH[length] : SIZE_BUCKETS - 1;
}

export interface TakenTotals {
  counters: SourceCounters;
  seconds: SecondTotals[];
  nonIp: NonIpTotals[];
}

/** What a source has seen since its last report. */
export class Totals {
  drops = 0;
  private readonly pairs = new Float64Array(Pair.END);
  private readonly sizes = new Float64Array(SIZE_BUCKETS);
  private readonly nonIp = new NonIpTable();
  private seconds = new Map<number, SecondTotals>();

  /** One of the report's lists has no room for more. */
  get isFull(): boolean {
    // Fragments that were held back may each add a second of their own.
    return this.seconds.size >= MAX_REPORT_ENTRIES - 2 * MAX_EARLY_FRAGMENTS || this.nonIp.isFull;
  }

  countIp(packet: Packet, bucket: number): void {
    const family = packet.ipVersion === 4 ? Pair.IPV4 : Pair.IPV6;
    this.add(packet.hasMpls ? Pair.MPLS : family, packet);
    this.sizes[bucket]++;
  }

  /** For a packet that `countIp` has counted, and that no flow takes. */
  countUntracked(packet: Packet): void {
    this.add(Pair.IN_NO_FLOW, packet);
    this.add(Pair.UNTRACKED, packet);
  }

  countOther(packet: Packet, outcome: Layer): void {
    const family = packet.ethertype === Ethertype.ARP ? Pair.ARP : Pair.OTHER_FAMILY;
    this.add(packet.hasMpls ? Pair.MPLS : family, packet);
    this.add(Pair.IN_NO_FLOW, packet);
    this.sizes[sizeBucket(packet.originalLength)]++;
    if (outcome === Layer.NOT_IP) this.nonIp.count(packet);
  }

  /** Puts all that was counted since the last call down to `second`. */
  closeSecond(second: number): void {
    const { pairs } = this;
    let packets = -pairs[Pair.IN_SECONDS];
    let bytes = -pairs[Pair.IN_SECONDS + 1];
    for (let family = 0; family <= Pair.OTHER_FAMILY; family += 2) {
      packets += pairs[family];
      bytes += pairs[family + 1];
    }
    if (packets === 0) return;
    pairs[Pair.IN_SECONDS] += packets;
    pairs[Pair.IN_SECONDS + 1] += bytes;
    const entry = this.seconds.get(second);
    if (entry) {
      entry[1] += packets;
      entry[2] += bytes;
    } else {
      this.seconds.set(second, [second, packets, bytes]);
    }
  }

  /** Hands over the counts, and starts again from zero. Call `closeSecond` first. */
  take(): TakenTotals {
    const { pairs } = this;
    const pairAt = (at: number): SourceCounters['other'] => ({ packets: pairs[at], bytes: pairs[at + 1] });
    const counters = newSourceCounters();
    FRAME_FAMILIES.forEach((family, index) => {
      counters.families[family] = pairAt(2 * index);
      addTraffic(counters, counters.families[family]);
    });
    counters.other = pairAt(Pair.IN_NO_FLOW);
    counters.untracked = pairAt(Pair.UNTRACKED);
    counters.sizes = Array.from(this.sizes);
    counters.drops = this.drops;
    const seconds = [...this.seconds.values()];

    pairs.fill(0);
    this.sizes.fill(0);
    this.drops = 0;
    this.seconds = new Map();
    return { counters, seconds, nonIp: this.nonIp.take() };
  }

  private add(pair: Pair, packet: Packet): void {
    this.pairs[pair]++;
    this.pairs[pair + 1] += packet.originalLength;
  }
}
