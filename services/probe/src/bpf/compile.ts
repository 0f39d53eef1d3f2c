import { UserError } from '../../../../libs/runtime/errors.js';
import { libpcap, PCAP_ERRBUF_SIZE, type CompiledProgram, type Pointer } from './libpcap.js';
import { INSTRUCTION_BYTES, PacketFilter } from './packet-filter.js';

/** The most bytes kept of one packet. An accepting filter returns it, and the kernel cuts packets to it. */
export const SNAP_LENGTH = 262_144;

const PCAP_MAGIC = 0xa1b2c3d4;
const PCAP_HEADER_BYTES = 24;
/** With no netmask, `ip broadcast` means 255.255.255.255 and 0.0.0.0, as it does in tcpdump on a file. */
const NO_NETMASK = 0;

function textOf(error: Buffer): string {
  return error.toString('utf8', 0, error.indexOf(0));
}

/** Closes `handle`. */
function compileOn(handle: Pointer, expression: string): Uint8Array {
  const pcap = libpcap();
  const program: CompiledProgram = { length: 0, instructions: null };
  try {
    if (pcap.compile(handle, program, expression, 1, NO_NETMASK) !== 0 || !program.instructions) {
      const reason = pcap.lastError(handle);
      throw new UserError(`the filter "${expression}" is not valid: ${reason}. Correct -B; see "man pcap-filter".`);
    }
    const copy = new Uint8Array(pcap.view(program.instructions, program.length * INSTRUCTION_BYTES)).slice();
    pcap.freeCode(program);
    return copy;
  } finally {
    pcap.close(handle);
  }
}

function emptyCapture(linkType: number, bigEndian: boolean): Buffer {
  const header = Buffer.alloc(PCAP_HEADER_BYTES);
  const view = new DataView(header.buffer);
  view.setUint32(0, PCAP_MAGIC, !bigEndian);
  view.setUint16(4, 2, !bigEndian);
  view.setUint16(6, 4, !bigEndian);
  view.setUint32(16, SNAP_LENGTH, !bigEndian);
  view.setUint32(20, linkType, !bigEndian);
  return header;
}

/**
 * Compiles a filter for the packets of a file. `linkType` is the LINKTYPE_ number that files carry. `bigEndian` is the
 * file's byte order, which matters to BSD loopback headers alone.
 *
 * libpcap is shown an empty capture, not a dead handle: only so does it map the file's link type to its own, and know
 * the IPv6 family numbers of other systems.
 */
export function compileFilter(expression: string, linkType: number, bigEndian = false): PacketFilter {
  const pcap = libpcap();
  const error = Buffer.alloc(PCAP_ERRBUF_SIZE);
  const capture = emptyCapture(linkType, bigEndian);
  const stream = pcap.fmemopen(capture, capture.length, 'rb');
  const handle = pcap.openOffline(stream, error);
  if (!handle) {
    pcap.fclose(stream);
    throw new UserError(`libpcap cannot filter link type ${linkType}: ${textOf(error)}. Leave out -B.`);
  }
  return new PacketFilter(compileOn(handle, expression));
}

/**
 * Compiles a filter to attach to a packet socket on `device`; it needs the right to capture. The kernel filters after it
 * has taken the VLAN tag out of a frame, and libpcap allows for that only on a live handle.
 */
export function compileDeviceFilter(expression: string, device: string): Uint8Array {
  const error = Buffer.alloc(PCAP_ERRBUF_SIZE);
  const handle = libpcap().openLive(device, SNAP_LENGTH, 0, 0, error);
  if (!handle) throw new UserError(`cannot compile -B for ${device}: ${textOf(error)}. Check the interface.`);
  return compileOn(handle, expression);
}
