// DLMS/COSEM over HDLC (IEC 62056-46) and in its IP wrapper (IEC 62056-47); ANSI C12.22 (RFC 6142).
import { berContent, berEnd } from '../encodings.js';
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const HDLC_FLAG = 0x7e;
const HDLC_LENGTH_BITS = 0x7ff;

function isHdlcFrame(p: Payload): boolean {
  return (p.be16(1) & HDLC_LENGTH_BITS) + 2 === p.length && p.u8(p.length - 1) === HDLC_FLAG;
}

/** Version, two wrapper ports, length. */
function isWrapped(p: Payload): boolean {
  return p.be16(6) + 8 === p.length;
}

/** An ACSE unit-data PDU that opens with its context or with the called title. */
function isC1222(p: Payload): boolean {
  return berEnd(p, 0) === p.length && p.within(berContent(p, 0), 0xa1, 0xa2);
}

/** The called title holds an object identifier, absolute or relative, and the calling title or an id follows. */
function hasC1222Titles(p: Payload): boolean {
  const called = berContent(p, 0);
  const identifier = p.u8(berContent(p, called));
  return isC1222(p) && (identifier === 0x06 || identifier === 0x80) && p.within(berEnd(p, called), 0xa4, 0xa8);
}

export const metering: Signature[] = [
  { l7: 'IEC62056', over: TCP | UDP, bytes: ['7e a?'], min: 9, test: isHdlcFrame },
  { l7: 'IEC62056', over: TCP | UDP, ports: [4059], bytes: ['00 01'], min: 9, test: isWrapped },
  { l7: 'ANSI_C1222', over: TCP | UDP, ports: [1153], bytes: ['60'], test: isC1222 },
  { l7: 'ANSI_C1222', over: TCP | UDP, bytes: ['60'], test: hasC1222Titles },
];
