// Headers that the capturing system puts in front of a packet, in place of or before its link header.
import { uint16, uint16le } from '../../../../libs/net/integers.js';
import { layerOfEthertype } from './ethernet.js';
import { firstLayerOf } from './link-types.js';
import { has, Layer, type Packet } from './packet.js';

const LOOPBACK_HEADER = 4;
const AF_INET = 2;
/** AF_INET6 of Linux, Windows, NetBSD and OpenBSD, FreeBSD, and macOS. */
const AF_INET6 = [10, 23, 24, 28, 30];
const COOKED_V1_HEADER = 16;
const COOKED_V2_HEADER = 20;
const MAC_LENGTH = 6;
const PPI_HEADER = 8;

/** An address family as a 32-bit number in either byte order. */
export function decodeLoopback(packet: Packet): Layer {
  if (!has(packet, LOOPBACK_HEADER)) return Layer.BROKEN;
  const { data, payloadStart: at } = packet;
  const family = data[at] | data[at + 3];
  packet.payloadStart = at + LOOPBACK_HEADER;
  return family === AF_INET || AF_INET6.includes(family) ? Layer.IP : Layer.NOT_IP;
}

export function decodeCookedV1(packet: Packet): Layer {
  if (!has(packet, COOKED_V1_HEADER)) return Layer.BROKEN;
  const { data, payloadStart: at } = packet;
  if (uint16(data, at + 4) === MAC_LENGTH) packet.sourceMacAt = at + 6;
  packet.payloadStart = at + COOKED_V1_HEADER;
  return layerOfEthertype(packet, uint16(data, at + 14));
}

export function decodeCookedV2(packet: Packet): Layer {
  if (!has(packet, COOKED_V2_HEADER)) return Layer.BROKEN;
  const { data, payloadStart: at } = packet;
  if (data[at + 11] === MAC_LENGTH) packet.sourceMacAt = at + 12;
  packet.payloadStart = at + COOKED_V2_HEADER;
  return layerOfEthertype(packet, uint16(data, at));
}

/** Per-Packet Information: a header of stated length that names the link type behind it. */
export function decodePpi(packet: Packet): Layer {
  if (!has(packet, PPI_HEADER)) return Layer.BROKEN;
  const { data, payloadStart: at } = packet;
  const length = uint16le(data, at + 2);
  if (length < PPI_HEADER) return Layer.BROKEN;
  packet.payloadStart = at + length;
  return firstLayerOf(uint16le(data, at + 4));
}
