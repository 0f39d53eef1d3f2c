import type { QueuedFrameSink } from '../../decode/packet.js';
import { LinkType } from '../link-types.js';
import { libc } from '../linux/libc.js';
import { Hardware } from '../linux/link.js';
import { PacketSocket } from '../linux/packet-socket.js';
import { BLOCK_BYTES, VLAN_TAG_BYTES, type Ring } from './ring.js';

// Offsets in 32-bit words: of `struct tpacket_block_desc`, then of `struct tpacket3_hdr`.
const BLOCK_STATUS = 2;
const BLOCK_PACKETS = 3;
const BLOCK_FIRST_PACKET = 4;
const NEXT_OFFSET = 0;
const SECONDS = 1;
const NANOSECONDS = 2;
const CAPTURED = 3;
const WIRE_LENGTH = 4;
const STATUS = 5;
const VLAN_TCI = 8;

// Offsets in bytes: of `struct tpacket3_hdr`, and of the `struct sockaddr_ll` that follows it.
const MAC_OFFSET = 24;
const VLAN_TPID = 36;
const LL_PROTOCOL = 50;
const LL_HARDWARE = 56;
const LL_PACKET_TYPE = 58;
const LL_ADDRESS_LENGTH = 59;
const LL_ADDRESS = 60;

const STATUS_KERNEL = 0;
const STATUS_USER = 1;
const STATUS_VLAN_VALID = 0x10;
const STATUS_VLAN_TPID_VALID = 0x40;
const PACKET_OUTGOING = 4;
const ETHERTYPE_VLAN = 0x8100;
const ETHERNET_TYPE_OFFSET = 12;
const COOKED_BYTES = 16;
const COOKED_TYPE_OFFSET = 14;
const [POLLIN, POLLERR] = [1, 8];

/** Reads a ring in place, and makes each frame what it was on the wire. */
export class RingReader {
  readonly socket: PacketSocket;
  private readonly bytes: Buffer;
  private readonly halves: Uint16Array;
  private readonly words: Int32Array;
  /** `struct pollfd`, as the descriptor and as its two event masks. */
  private readonly pollRequest = new Int32Array(2);
  private readonly pollEvents = new Int16Array(this.pollRequest.buffer, 4);
  private readonly cooked: boolean;
  private block = 0;

  constructor(
    readonly ring: Ring,
    private readonly linkType: number,
    private readonly sink: QueuedFrameSink,
  ) {
    const memory = libc().view(ring.address, ring.blocks * BLOCK_BYTES);
    this.socket = new PacketSocket(ring.fd);
    this.bytes = Buffer.from(memory);
    this.halves = new Uint16Array(memory);
    this.words = new Int32Array(memory);
    this.cooked = linkType === LinkType.LINUX_SLL;
    this.pollRequest[0] = ring.fd;
    this.pollEvents[0] = POLLIN;
  }

  /** Blocks the thread until there is a block to read, or for `timeoutMs`. */
  wait(timeoutMs: number): void {
    if (libc().poll(this.pollRequest, 1, timeoutMs) > 0 && this.pollEvents[1] & POLLERR) this.socket.clearError();
  }

  /** Reads the next block and gives it back to the kernel. Returns false if the kernel still has it. */
  readBlock(): boolean {
    const { words } = this;
    const start = this.block * BLOCK_BYTES;
    const header = start >> 2;
    // Atomics order these two accesses against those to the block's packets.
    if ((Atomics.load(words, header + BLOCK_STATUS) & STATUS_USER) === 0) return false;
    let frame = start + words[header + BLOCK_FIRST_PACKET];
    for (let left = words[header + BLOCK_PACKETS]; left > 0; left--) {
      this.readFrame(frame);
      frame += words[(frame >> 2) + NEXT_OFFSET];
    }
    this.sink.drain();
    Atomics.store(words, header + BLOCK_STATUS, STATUS_KERNEL);
    this.block = (this.block + 1) % this.ring.blocks;
    return true;
  }

  private readFrame(frame: number): void {
    const { bytes, halves, words } = this;
    // Loopback shows each packet as it leaves and again as it arrives.
    if (bytes[frame + LL_PACKET_TYPE] === PACKET_OUTGOING && halves[(frame + LL_HARDWARE) >> 1] === Hardware.LOOPBACK) {
      return;
    }
    const header = frame >> 2;
    const data = frame + halves[(frame + MAC_OFFSET) >> 1];
    let start = this.cooked ? this.addCookedHeader(frame, data) : data;
    if (words[header + STATUS] & STATUS_VLAN_VALID) start = this.restoreVlanTag(frame, start);
    const added = data - start;
    const packet = this.sink.frame;
    packet.linkType = this.linkType;
    packet.data = bytes;
    packet.start = start;
    packet.capturedLength = words[header + CAPTURED] + added;
    packet.originalLength = words[header + WIRE_LENGTH] + added;
    packet.time = (words[header + SECONDS] >>> 0) + words[header + NANOSECONDS] / 1e9;
    this.sink.take();
  }

  /** Writes a LINKTYPE_LINUX_SLL header into the gap that the kernel leaves before `data`. Returns its start. */
  private addCookedHeader(frame: number, data: number): number {
    const { bytes } = this;
    const start = data - COOKED_BYTES;
    this.writeHalf(start, bytes[frame + LL_PACKET_TYPE]);
    this.writeHalf(start + 2, this.halves[(frame + LL_HARDWARE) >> 1]);
    this.writeHalf(start + 4, bytes[frame + LL_ADDRESS_LENGTH]);
    bytes.copyWithin(start + 6, frame + LL_ADDRESS, frame + LL_ADDRESS + 8);
    bytes.copyWithin(start + COOKED_TYPE_OFFSET, frame + LL_PROTOCOL, frame + LL_PROTOCOL + 2);
    return start;
  }

  /** The kernel moves the outer tag into the frame's header. Puts it back, and returns the frame's new start. */
  private restoreVlanTag(frame: number, start: number): number {
    const { bytes, words } = this;
    const header = frame >> 2;
    const type = start + (this.cooked ? COOKED_TYPE_OFFSET : ETHERNET_TYPE_OFFSET);
    for (let at = start; at < type; at++) bytes[at - VLAN_TAG_BYTES] = bytes[at];
    const named = words[header + STATUS] & STATUS_VLAN_TPID_VALID;
    this.writeHalf(type - VLAN_TAG_BYTES, named ? this.halves[(frame + VLAN_TPID) >> 1] : ETHERTYPE_VLAN);
    this.writeHalf(type - 2, words[header + VLAN_TCI]);
    return start - VLAN_TAG_BYTES;
  }

  private writeHalf(at: number, value: number): void {
    this.bytes[at] = value >> 8;
    this.bytes[at + 1] = value;
  }
}
