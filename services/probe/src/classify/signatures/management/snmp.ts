// SNMP versions 1 and 2c (RFC 1157, 1901) and 3 (RFC 3412).
import { berContent, berEnd } from '../encodings.js';
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const OCTET_STRING = 0x04;
const SEQUENCE = 0x30;

/** The version is followed by a community and a PDU, or in version 3 by the global header. */
function isMessage(p: Payload): boolean {
  const version = berContent(p, 0);
  if (!p.has(version, '\x02\x01') || berEnd(p, 0) !== p.length) return false;
  const next = version + 3;
  if (p.u8(version + 2) === 3) return p.u8(next) === SEQUENCE && p.u8(berEnd(p, next)) === OCTET_STRING;
  return p.within(version + 2, 0, 1) && p.u8(next) === OCTET_STRING && p.within(berEnd(p, next), 0xa0, 0xa8);
}

export const snmp: Signature[] = [{ l7: 'SNMP', over: TCP | UDP, bytes: ['30'], min: 16, test: isMessage }];
