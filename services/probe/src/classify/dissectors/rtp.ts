// RTP and RTCP (RFC 3550), told apart by their second byte (RFC 5761, section 4).
import { uint16 } from '../../../../../libs/net/integers.js';
import type { PacketView } from '../classifier.js';

export const Rtp = { SEQUENCE: 2, SOURCE: 8, HEADER: 12 } as const;
export const Rtcp = { LENGTH: 2, SOURCE: 4, HEADER: 8 } as const;

const VERSION = 2;
const EXTENSION_FLAG = 0x10;
const CONTRIBUTORS_MASK = 0x0f;
const LAST_STATIC_TYPE = 34;
const FIRST_DYNAMIC_TYPE = 96;
const SENDER_REPORT = 200;
const EXTENDED_REPORT = 207;

/** One header proves little: it takes a run of them with one source and a rising sequence number. */
export function looksLikeRtp({ data, payloadStart: start, payloadEnd: end, payloadLength }: PacketView): boolean {
  if (start + Rtp.HEADER > end || data[start] >> 6 !== VERSION) return false;
  const type = data[start + 1] & 0x7f;
  if (type > LAST_STATIC_TYPE && type < FIRST_DYNAMIC_TYPE) return false;
  let header = Rtp.HEADER + 4 * (data[start] & CONTRIBUTORS_MASK);
  if (data[start] & EXTENSION_FLAG && start + header + 4 <= end) header += 4 + 4 * uint16(data, start + header + 2);
  return header <= payloadLength;
}

/** A report and what follows it fill the datagram exactly (RFC 3550, A.2), which is proof enough. */
export function isCompoundRtcp({ data, payloadStart: start, payloadEnd: end }: PacketView): boolean {
  let parts = 0;
  let at = start;
  for (; at + 4 <= end && isRtcpHeader(data, at); parts++) at += 4 + 4 * uint16(data, at + Rtcp.LENGTH);
  return at === end && parts > 1;
}

function isRtcpHeader(data: Buffer, at: number): boolean {
  return data[at] >> 6 === VERSION && data[at + 1] >= SENDER_REPORT && data[at + 1] <= EXTENDED_REPORT;
}

export function looksLikeRtcp({ data, payloadStart: start, payloadEnd: end, payloadLength }: PacketView): boolean {
  if (start + Rtcp.HEADER > end || !isRtcpHeader(data, start)) return false;
  const length = 4 + 4 * uint16(data, start + Rtcp.LENGTH);
  return length >= Rtcp.HEADER && length <= payloadLength;
}
