import { compileDeviceFilter, compileFilter, SNAP_LENGTH } from '../../bpf/compile.js';
import { LinkType, linkTypeOf } from '../link-types.js';
import type { Link } from '../linux/link.js';
import { keepAll, PacketSocket } from '../linux/packet-socket.js';
import { closeRing, mapRing, type Ring } from './ring.js';

/**
 * A socket in a fan-out group cannot be bound again, and a new one needs root. So spare sockets are opened at the start,
 * about this many, for interfaces that are removed and made again.
 */
const SPARE_SOCKETS = 64;

/** The sockets and rings of one interface, one for each thread. */
export class RingSet {
  readonly linkType: number;
  /** The part of `-B` that the kernel cannot apply, and the threads must. */
  readonly threadFilter: Uint8Array | null = null;
  rings: Ring[];
  private readonly kernelFilter = keepAll(SNAP_LENGTH);
  private readonly spares: PacketSocket[];
  private wasBound = false;

  /** Needs the right to capture. Nothing is received before `attach`. */
  constructor(
    device: string,
    link: Link,
    private readonly threads: number,
    expression: string | null,
  ) {
    this.linkType = linkTypeOf(link.hardware);
    const cooked = this.linkType === LinkType.LINUX_SLL;
    const count = threads === 1 ? 1 : threads * (1 + Math.ceil(SPARE_SOCKETS / threads));
    this.spares = Array.from({ length: count }, () => PacketSocket.open(device, cooked));
    if (expression) {
      // The kernel never sees a cooked header, and libpcap opens no link that is down.
      const program = cooked || !link.up ? null : compileDeviceFilter(expression, device);
      if (program && this.spares[0].attachFilter(program)) this.kernelFilter = program;
      else this.threadFilter = compileFilter(expression, this.linkType).program;
    }
    this.rings = this.takeRings();
  }

  /** Starts capture on a link that is up. If that takes new rings, it returns true and the caller closes the old. */
  attach(link: Link): boolean {
    const renew = this.wasBound && this.threads > 1;
    const rings = renew ? this.takeRings() : this.rings;
    this.wasBound = true;
    try {
      this.bind(rings, link);
    } catch (error) {
      if (renew) rings.forEach(closeRing);
      throw error;
    }
    this.rings = rings;
    return renew;
  }

  closeSpares(): void {
    for (const socket of this.spares.splice(0)) socket.close();
  }

  private takeRings(): Ring[] {
    if (this.spares.length === 0) throw new Error('it was replaced too often for --workers; restart wiretop');
    return this.spares.splice(0, this.threads).map((socket) => mapRing(socket, this.threads));
  }

  private bind(rings: Ring[], link: Link): void {
    const sockets = rings.map(({ fd }) => new PacketSocket(fd));
    let group: number | null = null;
    for (const socket of sockets) {
      // Until it has joined the group, a bound socket would get its own copy of every packet.
      socket.stopReceiving();
      socket.bind(link);
      if (this.threads > 1) group = socket.joinFanout(group);
    }
    for (const socket of sockets) {
      if (!socket.attachFilter(this.kernelFilter)) throw new Error('the kernel refused the packet filter');
    }
  }
}
