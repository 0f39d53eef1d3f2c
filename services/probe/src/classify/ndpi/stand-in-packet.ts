// libndpi gets a copy of each payload under fresh headers. So it cannot name a flow by its lists of addresses,
// never parses a hostile IP or TCP header, and reads zeroes, not the capture buffer, if it overruns a payload.
import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import type { PacketView } from '../classifier.js';
import { mixHash } from '../dissectors/bytes.js';

const IPV4_HEADER = 20;
const IPV6_HEADER = 40;
const TCP_HEADER = 20;
const UDP_HEADER = 8;
const MAX_PAYLOAD = 9000;
const ZEROED_TAIL = 32;
/** Large enough for any 16-bit length that a dissector might trust. */
export const STAND_IN_BYTES = 0x20000;

const PRIVATE_IPV4 = 10;
const PRIVATE_IPV6 = 0xfd;
const FIRST_GROUP_IPV4 = 224;
const GROUP_IPV6 = 0xff;
const HOP_LIMIT = 64;

function put16(out: Buffer, at: number, value: number): void {
  out[at] = value >> 8;
  out[at + 1] = value;
}

/** A group address stays, being part of its protocol. Any other becomes a private one, always the same. */
function putAddress(out: Buffer, at: number, data: Buffer, from: number, length: number): void {
  if (data[from] >= (length === 4 ? FIRST_GROUP_IPV4 : GROUP_IPV6)) {
    for (let index = 0; index < length; index++) out[at + index] = data[from + index];
    return;
  }
  let hash = length;
  for (let index = 0; index < length - 1; index++) hash = mixHash(hash, data[from + index]);
  out[at] = length === 4 ? PRIVATE_IPV4 : PRIVATE_IPV6;
  put16(out, at + length - 3, hash ^ (hash >>> 16));
  out[at + length - 1] = data[from + length - 1];
}

function putIpHeader(out: Buffer, packet: PacketView, transportLength: number): void {
  const { data, sourceAt, destinationAt } = packet;
  if (packet.ipVersion === 6) {
    out[0] = 0x60;
    put16(out, 4, transportLength);
    out[6] = packet.proto;
    out[7] = HOP_LIMIT;
    putAddress(out, 8, data, sourceAt, 16);
    putAddress(out, 24, data, destinationAt, 16);
  } else {
    out[0] = 0x45;
    put16(out, 2, IPV4_HEADER + transportLength);
    out[8] = HOP_LIMIT;
    out[9] = packet.proto;
    putAddress(out, 12, data, sourceAt, 4);
    putAddress(out, 16, data, destinationAt, 4);
  }
}

/** Writes a TCP or UDP packet to the start of `out` and returns its length. */
export function writeStandIn(out: Buffer, packet: PacketView): number {
  const { data, payloadStart } = packet;
  const isTcp = packet.proto === IpProtocol.TCP;
  const transport = packet.ipVersion === 6 ? IPV6_HEADER : IPV4_HEADER;
  const payload = transport + (isTcp ? TCP_HEADER : UDP_HEADER);
  const size = Math.min(MAX_PAYLOAD, packet.payloadEnd - payloadStart);
  const end = payload + size;

  for (let at = 0; at < payload; at++) out[at] = 0;
  putIpHeader(out, packet, end - transport);
  put16(out, transport, packet.sourcePort);
  put16(out, transport + 2, packet.destinationPort);
  if (isTcp) {
    put16(out, transport + 4, packet.tcpSequence >>> 16);
    put16(out, transport + 6, packet.tcpSequence & 0xffff);
    out[transport + 12] = (TCP_HEADER / 4) << 4;
    out[transport + 13] = packet.tcpFlags;
  } else {
    put16(out, transport + 4, end - transport);
  }
  // Buffer's copy makes a view of the source, which costs more than a short loop.
  if (size > 128) data.copy(out, payload, payloadStart, payloadStart + size);
  else for (let index = 0; index < size; index++) out[payload + index] = data[payloadStart + index];
  for (let at = end; at < end + ZEROED_TAIL; at++) out[at] = 0;
  return end;
}
