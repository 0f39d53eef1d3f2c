// NTP (RFC 5905, and RFC 9327 for control messages), PTP version 2 (IEEE 1588) and Roughtime (draft-ietf-ntp-roughtime).
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const NTP_CONTROL_MODE = 6;
const NTP_PACKET_BYTES = 48;
const UNSYNCHRONIZED = 16;

function isNtp(p: Payload): boolean {
  const version = (p.u8(0) >> 3) & 7;
  const mode = p.u8(0) & 7;
  if (version < 1 || version > 4 || mode === 0) return false;
  return mode >= NTP_CONTROL_MODE || (p.length >= NTP_PACKET_BYTES && p.within(1, 0, UNSYNCHRONIZED));
}

/** Over IPv6 two more bytes follow the message. */
function isPtp(p: Payload): boolean {
  return p.be16(2) === p.length || p.be16(2) + 2 === p.length;
}

/** A count of tags, one offset fewer, and then the tags, among which is the nonce or the signature. */
function isRoughtime(p: Payload): boolean {
  const count = p.u8(0);
  if (count < 2 || p.le32(4) % 4 !== 0) return false;
  for (let tag = count; tag < 2 * count; tag++) if (p.has(4 * tag, 'NONC') || p.has(4 * tag, 'SREP')) return true;
  return false;
}

export const time: Signature[] = [
  { l7: 'NTP', over: UDP, ports: [123], min: 8, test: isNtp },
  { l7: 'PTPv2', over: UDP, ports: [319, 320], bytes: ['?? 02', '?? 12'], min: 34, test: isPtp },
  { l7: 'Roughtime', over: TCP | UDP, text: ['ROUGHTIM'], min: 12 },
  { l7: 'Roughtime', over: UDP, bytes: ['0? 00 00 00 ?? ?? 00 00'], min: 72, test: isRoughtime },
];
