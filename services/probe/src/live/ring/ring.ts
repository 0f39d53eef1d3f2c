// The TPACKET_V3 receive ring: Documentation/networking/packet_mmap.rst in Linux.
import { UserError } from '../../../../../libs/runtime/errors.js';
import { libc } from '../linux/libc.js';
import { PacketSocket } from '../linux/packet-socket.js';

/** Holds the largest offloaded frame that is kept whole. */
export const BLOCK_BYTES = 512 * 1024;
/** The kernel hands over a block when it is full, or this old. */
export const BLOCK_TIMEOUT_MS = 50;
/** Shared by an interface's threads. */
const BLOCKS_PER_INTERFACE = 128;
const MIN_BLOCKS = 32;
/** Version 3 packs frames of any size, but still wants a nominal one. */
const FRAME_BYTES = 2048;
export const VLAN_TAG_BYTES = 4;

const [RX_RING, VERSION, RESERVE] = [5, 10, 12];
const TPACKET_V3 = 2;
const [PROT_READ_WRITE, MAP_SHARED] = [3, 1];
const MAP_FAILED = -1n;

/** A mapped ring. It is plain data, so that the thread that made it can hand it to another. */
export interface Ring {
  fd: number;
  address: bigint;
  blocks: number;
}

/** Gives an unbound socket one of the `threads` rings of an interface. */
export function mapRing(socket: PacketSocket, threads: number): Ring {
  const blocks = Math.max(MIN_BLOCKS, Math.ceil(BLOCKS_PER_INTERFACE / threads));
  const bytes = blocks * BLOCK_BYTES;
  const tooLarge = `the kernel has no ${bytes >> 20} MiB for a capture ring. Free memory, or lower --workers.`;
  socket.setOption(VERSION, Int32Array.of(TPACKET_V3));
  // Room before each frame to put its VLAN tag back.
  socket.setOption(RESERVE, Int32Array.of(VLAN_TAG_BYTES));
  try {
    socket.setOption(
      RX_RING,
      Uint32Array.of(BLOCK_BYTES, blocks, FRAME_BYTES, bytes / FRAME_BYTES, BLOCK_TIMEOUT_MS, 0, 0),
    );
  } catch (error) {
    throw new UserError(tooLarge, { cause: error });
  }
  const address = libc().mmap(null, bytes, PROT_READ_WRITE, MAP_SHARED, socket.fd, 0);
  if (BigInt.asIntN(64, address) === MAP_FAILED) throw new UserError(tooLarge);
  return { fd: socket.fd, address, blocks };
}

/** Any view of the ring is invalid afterwards. */
export function closeRing({ fd, address, blocks }: Ring): void {
  libc().munmap(address, blocks * BLOCK_BYTES);
  new PacketSocket(fd).close();
}
