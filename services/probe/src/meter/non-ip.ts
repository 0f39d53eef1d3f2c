import { MAX_REPORT_ENTRIES, type NonIpTotals } from '../../../../libs/flow/batch.js';
import { int32, uint16 } from '../../../../libs/net/integers.js';
import { hashWords } from '../decode/hash.js';
import { ABSENT, type Packet } from '../decode/packet.js';

const enum Field {
  /** The first two bytes of the sender's address, and the other four. */
  MAC_HIGH,
  MAC_LOW,
  VLAN,
  ETHERTYPE,
  PACKETS,
  BYTES,
  PER_ENTRY,
}

/** Twice the entries, so that a search always ends at an empty place. */
const INDEX_BITS = Math.log2(MAX_REPORT_ENTRIES) + 1;

/** Frames that are not IP, by sender, VLAN and ethertype. */
export class NonIpTable {
  private readonly entries = new Float64Array(MAX_REPORT_ENTRIES * Field.PER_ENTRY);
  /** Entry numbers plus 1, with linear probing. */
  private readonly index = new Uint16Array(2 ** INDEX_BITS);
  private size = 0;

  get isFull(): boolean {
    return this.size === MAX_REPORT_ENTRIES;
  }

  /** A full table leaves new senders out. Their frames still count in the source's totals. */
  count(packet: Packet): void {
    const { data, sourceMacAt, vlan, ethertype } = packet;
    const high = sourceMacAt === ABSENT ? 0 : uint16(data, sourceMacAt);
    const low = sourceMacAt === ABSENT ? 0 : int32(data, sourceMacAt + 2);
    const at = this.entryOf(high, low, vlan, ethertype);
    if (at === ABSENT) return;
    this.entries[at + Field.PACKETS]++;
    this.entries[at + Field.BYTES] += packet.originalLength;
  }

  take(): NonIpTotals[] {
    const totals = Array.from({ length: this.size }, (_, entry): NonIpTotals => {
      const [high, low, vlan, ethertype, packets, bytes] = this.entries.subarray(entry * Field.PER_ENTRY);
      return [high * 2 ** 32 + (low >>> 0), vlan, ethertype, packets, bytes];
    });
    if (this.size > 0) this.index.fill(0);
    this.size = 0;
    return totals;
  }

  private entryOf(high: number, low: number, vlan: number, ethertype: number): number {
    const { entries, index } = this;
    let place = hashWords(high, low, vlan, ethertype) >>> (32 - INDEX_BITS);
    for (; index[place] !== 0; place = (place + 1) % index.length) {
      const at = (index[place] - 1) * Field.PER_ENTRY;
      const isSameSender = entries[at + Field.MAC_LOW] === low && entries[at + Field.MAC_HIGH] === high;
      if (isSameSender && entries[at + Field.VLAN] === vlan && entries[at + Field.ETHERTYPE] === ethertype) return at;
    }
    if (this.isFull) return ABSENT;
    const at = this.size++ * Field.PER_ENTRY;
    index[place] = this.size;
    entries.set([high, low, vlan, ethertype, 0, 0], at);
    return at;
  }
}
