// Kerberos 5 (RFC 4120), LDAP (RFC 4511), RADIUS (RFC 2865), Diameter (RFC 6733) and WHOIS (RFC 3912).
import { berContent, berEnd } from '../encodings.js';
import { MISSING, type Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const SEQUENCE = 0x30;
const INTEGER = 0x02;
const RECORD_MARK_BYTES = 4;
/** The application tags of AS-REQ, AS-REP, TGS-REQ, TGS-REP, AP-REQ, AP-REP and KRB-ERROR. */
const KERBEROS_TAGS = ['6a', '6b', '6c', '6d', '6e', '6f', '7e'];
const RADIUS_HEADER_BYTES = 20;

/** A sequence whose first field, [0] or [1], is the integer 5. */
function isKerberos(p: Payload, at: number): boolean {
  const sequence = berContent(p, at);
  const field = berContent(p, sequence);
  return p.u8(sequence) === SEQUENCE && p.within(field, 0xa0, 0xa1) && p.has(field + 1, '\x03\x02\x01\x05');
}

/** A message id and then an operation, which ends with the message or before its controls. */
function isLdap(p: Payload): boolean {
  const id = berContent(p, 0);
  if (p.u8(id) !== INTEGER || !p.within(id + 1, 1, 4)) return false;
  const operation = berEnd(p, id);
  const end = berEnd(p, operation);
  const known = p.within(operation, 0x60, 0x79) || p.u8(operation) === 0x42 || p.u8(operation) === 0x4a;
  return known && end !== MISSING && (end === berEnd(p, 0) || p.u8(end) === 0xa0);
}

/** The attributes must tile the packet, as far as it was captured. */
function isRadius(p: Payload): boolean {
  if (p.be16(2) !== p.length || !(p.within(0, 1, 13) || p.within(0, 40, 45))) return false;
  let at = RADIUS_HEADER_BYTES;
  while (p.u8(at + 1) >= 2) at += p.u8(at + 1);
  return at === p.length || (p.size < p.length && at + 1 >= p.size);
}

/** Commands are numbered from 257, and the first attribute lies within the message. */
function isDiameter(p: Payload): boolean {
  const length = p.be24(1);
  if (length % 4 !== 0 || (length !== p.length && !p.onPort(3868))) return false;
  return p.be24(5) >= 257 && p.be24(25) >= 8 && 20 + p.be24(25) <= length;
}

export const directory: Signature[] = [
  { l7: 'Kerberos', over: UDP, bytes: KERBEROS_TAGS, test: (p) => isKerberos(p, 0) },
  {
    l7: 'Kerberos',
    over: TCP,
    bytes: ['00 0? ?? ?? 6?', '00 0? ?? ?? 7e'],
    test: (p) => isKerberos(p, RECORD_MARK_BYTES),
  },
  // Some clients send the record mark in a segment of its own.
  { l7: 'Kerberos', over: TCP, ports: [88], bytes: KERBEROS_TAGS, test: (p) => isKerberos(p, 0) },
  { l7: 'LDAP', over: TCP | UDP, bytes: ['30'], min: 7, test: isLdap },
  { l7: 'Radius', over: UDP, ports: [1645, 1646, 1812, 1813, 3799], min: RADIUS_HEADER_BYTES, test: isRadius },
  { l7: 'Diameter', over: TCP, bytes: ['01 00 ?? ?? ?0'], min: 28, test: isDiameter },
  { l7: 'Whois-DAS', over: TCP, ports: [43, 4343], opening: true, min: 3, test: (p) => p.lineEnd() >= p.length - 2 },
];
