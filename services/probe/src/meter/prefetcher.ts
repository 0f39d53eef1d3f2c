import { Ethertype } from '../decode/ethernet.js';
import { hashEnds } from '../decode/hash.js';
import { Proto } from '../decode/ip.js';
import { LINKTYPE_ETHERNET } from '../decode/link-types.js';
import type { Frame } from '../decode/packet.js';
import { Word, type FlowTable } from './flow-table.js';
import type { TcpTracker } from './tcp-tracker.js';

/** With fewer flows, their state stays in the processor's cache anyway. */
const WORTHWHILE_FLOWS = 2048;
const ETHERTYPE_AT = 12;
const VLAN_TAG = 4;
const PLAIN_IPV4 = 0x45;
/** An Ethernet header, a VLAN tag, an IPv4 header and the ports. */
const PEEKED_BYTES = 42;

/** From a link, which is a slot plus 1. No link gives slot 0, so that no branch waits for a load. */
function slotOrZero(link: number): number {
  return link - +(link > 0);
}

/**
 * Pulls the state of the next frames' flows into the processor's cache.
 *
 * With many flows, a packet spends most of its time waiting for memory: first for a bucket, then for a row.
 * JavaScript has no prefetch instruction, but loads in a short loop overlap. So each step is taken for a whole group
 * of frames before the next. Only plain IPv4 is looked at, and a wrong guess changes no result.
 */
export class Prefetcher {
  /** Keeps the compiler from dropping the loads. */
  checksum = 0;
  /** Hashes at first, then links. */
  private readonly places: Int32Array;
  private count = 0;
  private hasTcp = false;
  private data: Buffer = Buffer.alloc(0);
  private view: DataView = new DataView(new ArrayBuffer(0));

  constructor(
    private readonly table: FlowTable,
    private readonly tcp: TcpTracker,
    groupSize: number,
  ) {
    this.places = new Int32Array(groupSize);
  }

  expect(frame: Frame): void {
    if (this.table.size < WORTHWHILE_FLOWS) return;
    if (frame.linkType !== LINKTYPE_ETHERNET || frame.capturedLength < PEEKED_BYTES) return;
    if (frame.data !== this.data) this.look(frame.data);
    const { view } = this;
    let ip = frame.start + ETHERTYPE_AT + 2;
    let vlan = 0;
    if (view.getUint16(ip - 2) === Ethertype.VLAN) {
      vlan = view.getUint16(ip) & 0xfff;
      ip += VLAN_TAG;
    }
    if (view.getUint8(ip) !== PLAIN_IPV4) return;
    const proto = view.getUint8(ip + 9);
    const ports = view.getInt32(ip + 20);
    if (proto === Proto.TCP) this.hasTcp = true;
    this.places[this.count++] = hashEnds(
      view.getInt32(ip + 12),
      view.getInt32(ip + 16),
      ports >>> 16,
      ports & 0xffff,
      proto | (vlan << 8),
    );
  }

  /** Loads what the frames given to `expect` will need. */
  fetch(): void {
    const { places, count } = this;
    const { buckets, bucketShift, words } = this.table;
    let checksum = 0;
    for (let index = 0; index < count; index++) places[index] = buckets[places[index] >>> bucketShift];
    for (let index = 0; this.hasTcp && index < count; index++) checksum ^= this.tcp.flags(slotOrZero(places[index]), 0);
    // The first two flows of each bucket.
    for (let index = 0; index < count; index++)
      places[index] = words[slotOrZero(places[index]) * Word.PER_ROW + Word.NEXT];
    for (let index = 0; index < count; index++) checksum ^= words[slotOrZero(places[index]) * Word.PER_ROW];
    this.checksum = checksum;
    this.count = 0;
    this.hasTcp = false;
  }

  private look(data: Buffer): void {
    this.data = data;
    this.view = new DataView(data.buffer, data.byteOffset, data.length);
  }
}
