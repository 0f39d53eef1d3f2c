import { int32, uint16 } from '../../../../libs/net/integers.js';
import { mix, SEEDS } from './hash.js';
import { FRAGMENT_KEY_WORDS, has, Layer, type Packet } from './packet.js';

export const enum Proto {
  HOP_BY_HOP = 0,
  ICMP = 1,
  IPV4 = 4,
  TCP = 6,
  UDP = 17,
  DCCP = 33,
  IPV6 = 41,
  ROUTING = 43,
  FRAGMENT = 44,
  GRE = 47,
  AUTHENTICATION = 51,
  ICMPV6 = 58,
  DESTINATION_OPTIONS = 60,
  SCTP = 132,
  UDP_LITE = 136,
}

const IPV4_HEADER = 20;
const IPV4_MORE_FRAGMENTS = 0x2000;
const IPV4_FRAGMENT_OFFSET = 0x1fff;
const IPV6_HEADER = 40;
const IPV6_MORE_FRAGMENTS = 0x0001;
const IPV6_FRAGMENT_OFFSET = 0xfff8;
const MIN_EXTENSION = 8;
const MAX_LENGTH_FIELD = 0xffff;
/** What may follow the largest IP packet in a frame: a checksum and a tap's trailer. */
const MAX_TRAILER = 64;

export function decodeIp(packet: Packet): Layer {
  if (!has(packet, 1)) return Layer.BROKEN;
  return packet.data[packet.payloadStart] >> 4 === 6 ? Layer.IPV6 : Layer.IPV4;
}

/** Ends the packet `length` bytes after `from`, unless segmentation offload has left the field at 0 or outgrown it. */
function applyLength(packet: Packet, from: number, length: number): void {
  if (length === 0 || packet.wireEnd - from > MAX_LENGTH_FIELD + MAX_TRAILER) return;
  const end = from + length;
  packet.wireEnd = end;
  if (end < packet.payloadEnd) packet.payloadEnd = end;
}

function noteFragment(packet: Packet, id: number, isLater: boolean): void {
  const at = packet.fragmentedLayers++ * FRAGMENT_KEY_WORDS;
  const keys = packet.fragmentKeys;
  keys[at] = packet.sourceWord;
  keys[at + 1] = packet.destinationWord;
  keys[at + 2] = id;
  keys[at + 3] = packet.proto | (packet.vlan << 8);
  packet.isLaterFragment = isLater;
}

function transportLayer(proto: number): Layer {
  if (proto === Proto.TCP) return Layer.TCP;
  return proto === Proto.UDP ? Layer.UDP : Layer.TRANSPORT;
}

/** RFC 791. */
export function decodeIpv4(packet: Packet): Layer {
  const { data, payloadStart: at } = packet;
  if (at + IPV4_HEADER > packet.payloadEnd) return Layer.BROKEN;
  const lead = data[at];
  const headerLength = (lead & 0x0f) << 2;
  const length = uint16(data, at + 2);
  if (lead >> 4 !== 4 || headerLength < IPV4_HEADER || (length < headerLength && length !== 0)) return Layer.BROKEN;
  applyLength(packet, at, length);

  const proto = data[at + 9];
  packet.ipVersion = 4;
  packet.ipStart = at;
  packet.proto = proto;
  packet.sourceAt = at + 12;
  packet.destinationAt = at + 16;
  packet.sourceWord = int32(data, at + 12);
  packet.destinationWord = int32(data, at + 16);
  packet.payloadStart = at + headerLength;

  const fragment = uint16(data, at + 6) & (IPV4_MORE_FRAGMENTS | IPV4_FRAGMENT_OFFSET);
  if (fragment === 0) return transportLayer(proto);
  noteFragment(packet, uint16(data, at + 4), (fragment & IPV4_FRAGMENT_OFFSET) !== 0);
  return packet.isLaterFragment ? Layer.COMPLETE : transportLayer(proto);
}

function digestOf(data: Buffer, at: number): number {
  const high = mix(mix(SEEDS[0], int32(data, at), SEEDS[1]), int32(data, at + 4), SEEDS[2]);
  return mix(mix(high, int32(data, at + 8), SEEDS[3]), int32(data, at + 12), SEEDS[4]);
}

/** RFC 8200. */
export function decodeIpv6(packet: Packet): Layer {
  const { data, payloadStart: at } = packet;
  if (!has(packet, IPV6_HEADER) || data[at] >> 4 !== 6) return Layer.BROKEN;
  packet.ipVersion = 6;
  packet.ipStart = at;
  packet.proto = data[at + 6];
  packet.sourceAt = at + 8;
  packet.destinationAt = at + 24;
  packet.sourceWord = digestOf(data, at + 8);
  packet.destinationWord = digestOf(data, at + 24);
  packet.payloadStart = at + IPV6_HEADER;
  applyLength(packet, at + IPV6_HEADER, uint16(data, at + 4));
  return skipExtensions(packet);
}

/** The length of the extension header that comes next, or 0 if something else does. */
function extensionLength(packet: Packet): number {
  const units = packet.data[packet.payloadStart + 1];
  switch (packet.proto) {
    case Proto.HOP_BY_HOP:
    case Proto.ROUTING:
    case Proto.DESTINATION_OPTIONS:
      return (units + 1) * 8;
    case Proto.AUTHENTICATION:
      return (units + 2) * 4;
    case Proto.FRAGMENT:
      return MIN_EXTENSION;
    default:
      return 0;
  }
}

function skipExtensions(packet: Packet): Layer {
  const { data } = packet;
  let isFragment = false;
  while (has(packet, MIN_EXTENSION)) {
    const length = extensionLength(packet);
    if (length === 0) break;
    const at = packet.payloadStart;
    const fragment = packet.proto === Proto.FRAGMENT ? uint16(data, at + 2) : 0;
    packet.proto = data[at];
    packet.payloadStart = at + length;
    if (isFragment || (fragment & (IPV6_FRAGMENT_OFFSET | IPV6_MORE_FRAGMENTS)) === 0) continue;
    isFragment = true;
    noteFragment(packet, int32(data, at + 4), (fragment & IPV6_FRAGMENT_OFFSET) !== 0);
    if (packet.isLaterFragment) return Layer.COMPLETE;
  }
  return transportLayer(packet.proto);
}
