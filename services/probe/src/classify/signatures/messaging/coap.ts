// CoAP (RFC 7252), section 3: version 1, a token of at most eight bytes, and a code of a defined class.
import type { Payload } from '../payload.js';
import { UDP, type Signature } from '../signature.js';

function isMessage(p: Payload): boolean {
  const tokenLength = p.u8(0) & 0x0f;
  if (tokenLength > 8 || 4 + tokenLength > p.length) return false;
  if (p.u8(1) === 0) return p.length === 4;
  return p.within(1, 0x01, 0x07) || p.within(1, 0x41, 0x5f) || p.within(1, 0x80, 0x9d) || p.within(1, 0xa0, 0xa8);
}

export const coap: Signature[] = [
  { l7: 'COAP', over: UDP, ports: [5683], bytes: ['4?', '5?', '6?', '7?'], min: 4, test: isMessage },
];
