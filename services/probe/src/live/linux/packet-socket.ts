// AF_PACKET sockets, as in packet(7) and <linux/if_packet.h>.
import { codeOf, UserError } from '../../../../../libs/runtime/errors.js';
import { INSTRUCTION_BYTES } from '../../bpf/packet-filter.js';
import { checked, libc, type Memory } from './libc.js';
import { Hardware, SOCK_CLOEXEC, type Link } from './link.js';

const AF_PACKET = 17;
const [SOCK_DGRAM, SOCK_RAW] = [2, 3];
const [SOL_SOCKET, SOL_PACKET] = [1, 263];
const [SO_ERROR, SO_ATTACH_FILTER, SO_DOMAIN] = [4, 26, 39];
const [ADD_MEMBERSHIP, STATISTICS, FANOUT, IGNORE_OUTGOING] = [1, 6, 18, 23];
const PACKET_MR_PROMISC = 1;
const ETH_P_ALL = 3;
const [SOCKADDR_LL_BYTES, PACKET_MREQ_BYTES] = [20, 16];
/** Mode 0 is the kernel's flow hash, which is the same in both directions. */
const FANOUT_HASH = 0;
const FANOUT_FLAG_UNIQUEID = 0x2000;
const BPF_RETURN = 0x06;

/** The filter that keeps `length` bytes of every packet. */
export function keepAll(length: number): Uint8Array {
  const program = new ArrayBuffer(INSTRUCTION_BYTES);
  new Uint16Array(program)[0] = BPF_RETURN;
  new Uint32Array(program)[1] = length;
  return new Uint8Array(program);
}

/** Only `open` needs privileges. */
export class PacketSocket {
  constructor(readonly fd: number) {}

  /** It receives nothing until it is bound. A cooked socket gives packets without their link header. */
  static open(device: string, cooked: boolean): PacketSocket {
    try {
      const type = (cooked ? SOCK_DGRAM : SOCK_RAW) | SOCK_CLOEXEC;
      return new PacketSocket(checked('socket', libc().socket(AF_PACKET, type, 0)));
    } catch (error) {
      if (codeOf(error) !== 'EPERM' && codeOf(error) !== 'EACCES') throw error;
      const remedy = 'Start wiretop as root or with CAP_NET_RAW, or try --demo';
      throw new UserError(`no permission to capture on ${device}. ${remedy}.`, { cause: error });
    }
  }

  /** Whether `fd` is a packet socket at all. */
  isPacketSocket(): boolean {
    return this.getOption(SOL_SOCKET, SO_DOMAIN, 1)[0] === AF_PACKET;
  }

  setOption(name: number, value: Memory): void {
    checked(`packet option ${name}`, libc().setsockopt(this.fd, SOL_PACKET, name, value, value.byteLength));
  }

  /** Starts to receive from `link`, in promiscuous mode. The kernel ends that mode when the socket closes. */
  bind(link: Link): void {
    const address = new ArrayBuffer(SOCKADDR_LL_BYTES);
    new Uint16Array(address)[0] = AF_PACKET;
    new DataView(address).setUint16(2, ETH_P_ALL);
    new Int32Array(address)[1] = link.index;
    checked('bind', libc().bind(this.fd, new Uint8Array(address), SOCKADDR_LL_BYTES));
    if (link.hardware === Hardware.LOOPBACK) {
      // Spares the ring the second copy of each packet. Linux before 4.20 refuses, and the reader skips the copies.
      libc().setsockopt(this.fd, SOL_PACKET, IGNORE_OUTGOING, Int32Array.of(1), 4);
    } else if (link.index !== 0) {
      const membership = new ArrayBuffer(PACKET_MREQ_BYTES);
      new Int32Array(membership)[0] = link.index;
      new Uint16Array(membership)[2] = PACKET_MR_PROMISC;
      this.setOption(ADD_MEMBERSHIP, new Uint8Array(membership));
    }
  }

  /** Returns false if the kernel refuses the program, as it does one that loops or is very long. */
  attachFilter(program: Uint8Array): boolean {
    // `struct sock_fprog`, for 64-bit Linux: a count, and a pointer.
    const fprog = new BigUint64Array([0n, libc().address(program)]);
    new Uint16Array(fprog.buffer)[0] = program.length / INSTRUCTION_BYTES;
    return libc().setsockopt(this.fd, SOL_SOCKET, SO_ATTACH_FILTER, fprog, fprog.byteLength) === 0;
  }

  /** What is in the ring stays there. Another filter starts it again. */
  stopReceiving(): void {
    this.attachFilter(keepAll(0));
  }

  /** Joins the sockets that share an interface's packets. With null it starts a new group. Returns the group's id. */
  joinFanout(group: number | null): number {
    const mode = group === null ? FANOUT_HASH | FANOUT_FLAG_UNIQUEID : FANOUT_HASH;
    this.setOption(FANOUT, Uint32Array.of((mode << 16) | (group ?? 0)));
    return this.getOption(SOL_PACKET, FANOUT, 1)[0] & 0xffff;
  }

  /** Packets that found the ring full since the last call. */
  takeDrops(): number {
    return this.getOption(SOL_PACKET, STATISTICS, 3)[1];
  }

  /** A link that goes down leaves an error on the socket, and `poll` does not wait until it is read. */
  clearError(): void {
    this.getOption(SOL_SOCKET, SO_ERROR, 1);
  }

  close(): void {
    libc().close(this.fd);
  }

  /** All zeros if the call fails. */
  private getOption(level: number, name: number, words: number): Uint32Array {
    const value = new Uint32Array(words);
    libc().getsockopt(this.fd, level, name, value, Uint32Array.of(value.byteLength));
    return value;
  }
}
