import { endianness } from 'node:os';
import { formatIpv6 } from '../../../../libs/net/ip.js';
import { cachedIpv4Text } from '../../../../libs/net/ipv4-text-cache.js';
import { libc } from '../live/linux/libc.js';

/** Datagrams taken in one system call. */
const SLOTS = 64;
/** The largest datagram fits. Only the pages that are written to take memory. */
const SLOT_BYTES = 65_536;
const MSG_DONTWAIT = 0x40;
const AF_INET = 2;

/** `struct mmsghdr` and `struct iovec` of recvmmsg(2), on 64-bit Linux. */
const Header = { NAME: 0, NAME_LENGTH: 8, VECTORS: 16, VECTOR_COUNT: 24, RECEIVED_LENGTH: 56, SIZE: 64 } as const;
const Vector = { BASE: 0, LENGTH: 8, SIZE: 16 } as const;
/** `struct sockaddr_in` and `struct sockaddr_in6`. */
const Name = { FAMILY: 0, IPV4: 4, IPV6: 8, SIZE: 32 } as const;

export const CAN_RECEIVE_IN_BULK = ['x64', 'arm64'].includes(process.arch) && endianness() === 'LE';

/** Backed from the start, so that garbage collection never moves what the kernel writes to. */
const pinned = (bytes: number): Buffer => Buffer.from(new ArrayBuffer(bytes));

/** Reads many datagrams at once. Node's own socket makes a system call and two allocations for each. */
export class BulkReceiver {
  private readonly headers = pinned(SLOTS * Header.SIZE);
  private readonly vectors = pinned(SLOTS * Vector.SIZE);
  private readonly names = pinned(SLOTS * Name.SIZE);
  private readonly data = pinned(SLOTS * SLOT_BYTES);

  constructor(private readonly fd: number) {
    const { headers, vectors, names, data } = this;
    const addressIn = (memory: Buffer, at: number): bigint => libc().address(memory) + BigInt(at);
    for (let slot = 0; slot < SLOTS; slot++) {
      const header = slot * Header.SIZE;
      vectors.writeBigUInt64LE(addressIn(data, slot * SLOT_BYTES), slot * Vector.SIZE + Vector.BASE);
      vectors.writeUInt32LE(SLOT_BYTES, slot * Vector.SIZE + Vector.LENGTH);
      headers.writeBigUInt64LE(addressIn(names, slot * Name.SIZE), header + Header.NAME);
      // The kernel replaces this with the length that it wrote, which is the same for every sender of a socket.
      headers.writeUInt32LE(Name.SIZE, header + Header.NAME_LENGTH);
      headers.writeBigUInt64LE(addressIn(vectors, slot * Vector.SIZE), header + Header.VECTORS);
      headers.writeUInt32LE(1, header + Header.VECTOR_COUNT);
    }
  }

  /** Hands over some of what is waiting, and never blocks. `data` is valid only during its call of `receive`. */
  readWaiting(receive: (data: Buffer, sender: string) => void): void {
    // A failure gives -1. Mostly nothing was waiting; a lasting fault shows on Node's own next read.
    const count = libc().receiveMany(this.fd, this.headers, SLOTS, MSG_DONTWAIT, null);
    for (let slot = 0; slot < count; slot++) {
      const start = slot * SLOT_BYTES;
      const length = this.headers.readUInt32LE(slot * Header.SIZE + Header.RECEIVED_LENGTH);
      receive(this.data.subarray(start, start + length), this.senderAt(slot * Name.SIZE));
    }
  }

  private senderAt(at: number): string {
    const { names } = this;
    const isV4 = names.readUInt16LE(at + Name.FAMILY) === AF_INET;
    return isV4 ? cachedIpv4Text(names.readInt32BE(at + Name.IPV4)) : formatIpv6(names, at + Name.IPV6);
  }
}
