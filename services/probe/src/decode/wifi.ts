import { uint16, uint16le } from '../../../../libs/net/integers.js';
import { has, Layer, type Packet } from './packet.js';

const RADIOTAP_HEADER = 8;
const BASIC_HEADER = 24;
const MAC_LENGTH = 6;
const QOS_CONTROL = 2;
const HT_CONTROL = 4;
const SNAP_SAPS = 0xaaaa;
/** Destination, source and length, before each frame of an aggregate. */
const SUBFRAME_HEADER = 14;

/** The first byte of the frame control field. */
const enum Kind {
  VERSION_AND_TYPE = 0x0f,
  DATA = 0x08,
  NO_BODY = 0x40,
  QOS = 0x80,
}

/** Its second byte. */
const enum Flag {
  TO_DS = 0x01,
  FROM_DS = 0x02,
  PROTECTED = 0x40,
  ORDER = 0x80,
}

const AGGREGATE = 0x80;

export function decodeRadiotap(packet: Packet): Layer {
  if (!has(packet, RADIOTAP_HEADER)) return Layer.BROKEN;
  const length = uint16le(packet.data, packet.payloadStart + 2);
  if (length < RADIOTAP_HEADER) return Layer.BROKEN;
  packet.payloadStart += length;
  return Layer.WIFI;
}

/** IEEE 802.11. Only unencrypted data frames lead on; an aggregate (A-MSDU) counts for its first frame's flow. */
export function decodeWifi(packet: Packet): Layer {
  if (!has(packet, BASIC_HEADER)) return Layer.NOT_IP;
  const { data, payloadStart: at } = packet;
  const kind = data[at];
  const flags = data[at + 1];
  packet.sourceMacAt = at + 10;
  if ((kind & Kind.VERSION_AND_TYPE) !== Kind.DATA) return Layer.NOT_IP;

  const hasFourAddresses = (flags & Flag.TO_DS) !== 0 && (flags & Flag.FROM_DS) !== 0;
  const qosAt = BASIC_HEADER + (hasFourAddresses ? MAC_LENGTH : 0);
  const length = kind & Kind.QOS ? qosAt + QOS_CONTROL + (flags & Flag.ORDER ? HT_CONTROL : 0) : qosAt;
  if (!has(packet, length)) return Layer.BROKEN;
  packet.destinationMacAt = at + (flags & Flag.TO_DS ? 16 : 4);
  if (flags & Flag.FROM_DS) packet.sourceMacAt = at + (hasFourAddresses ? BASIC_HEADER : 16);
  if (kind & Kind.NO_BODY || flags & Flag.PROTECTED) return Layer.NOT_IP;

  packet.payloadStart = at + length;
  // Some drivers pad the header to a multiple of four bytes.
  if (length % 4 !== 0 && has(packet, 4) && !startsSnap(packet, 0) && startsSnap(packet, 2)) packet.payloadStart += 2;
  else if (kind & Kind.QOS && data[at + qosAt] & AGGREGATE) return enterAggregate(packet);
  return Layer.LLC;
}

function startsSnap(packet: Packet, offset: number): boolean {
  return uint16(packet.data, packet.payloadStart + offset) === SNAP_SAPS;
}

function enterAggregate(packet: Packet): Layer {
  if (!has(packet, SUBFRAME_HEADER)) return Layer.BROKEN;
  packet.destinationMacAt = packet.payloadStart;
  packet.sourceMacAt = packet.payloadStart + MAC_LENGTH;
  packet.payloadStart += SUBFRAME_HEADER;
  return Layer.LLC;
}
