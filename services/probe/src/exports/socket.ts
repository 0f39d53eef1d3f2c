import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { codeOf, messageOf, UserError } from '../../../../libs/runtime/errors.js';
import { libc } from '../live/linux/libc.js';
import { BulkReceiver, CAN_RECEIVE_IN_BULK } from './bulk-receiver.js';

/** Holds what arrives while a round is being sent. Without privileges, Linux cuts it to net.core.rmem_max. */
const RECEIVE_BUFFER_BYTES = 64 * 2 ** 20;
// From socket(7) and <linux/sock_diag.h>.
const [SOL_SOCKET, SO_RCVBUFFORCE, SO_MEMINFO] = [1, 33, 55];
const SK_MEMINFO_DROPS = 8;
/** Columns of /proc/net/udp. */
const [LOCAL_ADDRESS, INODE] = [1, 9];
const MAPPED_IPV4 = '::ffff:';

const BIND_FAULTS: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Stop the other collector, or choose another port',
  EACCES: 'ports below 1024 need root. Choose a higher one',
  EADDRNOTAVAIL: 'this machine has no such address. Use 0.0.0.0 for all of its addresses',
  ENOTFOUND: 'the name is not known. Give an address',
};

/** The UDP socket that routers send to. */
export class ExportSocket {
  /** `fd` is null where Linux's socket options are out of reach. */
  private constructor(
    private readonly socket: Socket,
    private readonly fd: number | null,
  ) {
    this.enlargeBuffer();
  }

  /**
   * An IPv6 address of `::` takes IPv4 too. `receive` is given each sender's address in canonical form, and must keep
   * nothing of `data`.
   */
  static async open(
    address: string,
    port: number,
    receive: (data: Buffer, sender: string) => void,
    onError: (error: Error) => void,
  ): Promise<ExportSocket> {
    const isV6 = isIPv6(address);
    const socket = createSocket(isV6 ? 'udp6' : 'udp4');
    const take = isV6 ? (data: Buffer, sender: string): void => receive(data, plainAddress(sender)) : receive;
    socket.on('message', (data, from) => take(data, from.address));
    try {
      await Promise.all([once(socket, 'listening'), socket.bind(port, address)]);
    } catch (error) {
      socket.close();
      const fault = BIND_FAULTS[codeOf(error) ?? ''] ?? messageOf(error);
      throw new UserError(`cannot listen for exports on UDP port ${port} of ${address}: ${fault}.`, { cause: error });
    }
    const fd = descriptorOf(socket);
    if (fd !== null && CAN_RECEIVE_IN_BULK) {
      // Node does the waiting and reads one datagram at a time, so those behind it can be taken in their order.
      const bulk = new BulkReceiver(fd);
      socket.on('message', () => bulk.readWaiting(take));
    }
    return new ExportSocket(socket.on('error', onError), fd);
  }

  /** Datagrams that found the buffer full since the socket was opened. Always 0 except on Linux. */
  drops(): number {
    if (this.fd === null) return 0;
    const counts = new Uint32Array(SK_MEMINFO_DROPS + 1);
    libc().getsockopt(this.fd, SOL_SOCKET, SO_MEMINFO, counts, Uint32Array.of(counts.byteLength));
    return counts[SK_MEMINFO_DROPS];
  }

  close(): void {
    this.socket.close();
  }

  private enlargeBuffer(): void {
    const wanted = Int32Array.of(RECEIVE_BUFFER_BYTES);
    if (this.fd !== null && libc().setsockopt(this.fd, SOL_SOCKET, SO_RCVBUFFORCE, wanted, 4) === 0) return;
    for (let bytes = RECEIVE_BUFFER_BYTES; bytes > this.socket.getRecvBufferSize(); bytes /= 2) {
      try {
        return this.socket.setRecvBufferSize(bytes);
      } catch {
        // Other systems refuse a size beyond their limit, where Linux cuts it.
      }
    }
  }
}

function plainAddress(address: string): string {
  const isMapped = address.startsWith(MAPPED_IPV4) && address.includes('.');
  return isMapped ? address.slice(MAPPED_IPV4.length) : address.split('%')[0];
}

function targetOf(fd: string): string | null {
  try {
    return readlinkSync(`/proc/self/fd/${fd}`);
  } catch {
    // The listing's own descriptor is closed by now.
    return null;
  }
}

/** Node has no public way to a UDP socket's descriptor, so it is found by its port and inode. */
function descriptorOf(socket: Socket): number | null {
  const { family, port } = socket.address();
  try {
    const targets = readFileSync(family === 'IPv6' ? '/proc/net/udp6' : '/proc/net/udp', 'utf8')
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .filter((columns) => parseInt(columns[LOCAL_ADDRESS]?.split(':')[1], 16) === port)
      .map((columns) => `socket:[${columns[INODE]}]`);
    const fd = readdirSync('/proc/self/fd').find((each) => targets.includes(targetOf(each) ?? ''));
    return fd === undefined ? null : Number(fd);
  } catch {
    return null;
  }
}
