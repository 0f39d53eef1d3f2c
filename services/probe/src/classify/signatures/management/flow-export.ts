// NetFlow 5, 7 and 9 (RFC 3954), IPFIX (RFC 7011) and sFlow 5.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const V5_HEADER_BYTES = 24;
const V9_HEADER_BYTES = 20;
const IPFIX_HEADER_BYTES = 16;
const FIRST_DATA_SET = 256;

/** Template and data sets must tile the datagram, as far as it was captured. */
function setsFill(p: Payload, start: number): boolean {
  let at = start;
  while (p.be16(at + 2) >= 4 && (p.be16(at) <= 3 || p.be16(at) >= FIRST_DATA_SET)) at += p.be16(at + 2);
  return at > start && (at === p.length || (p.size < p.length && at + 4 > p.size && at < p.length));
}

function recordsFill(p: Payload, recordBytes: number): boolean {
  return p.u8(3) > 0 && V5_HEADER_BYTES + p.u8(3) * recordBytes === p.length;
}

export const flowExport: Signature[] = [
  {
    l7: 'NetFlow',
    over: UDP,
    bytes: ['00 05 00'],
    min: V5_HEADER_BYTES,
    test: (p) => recordsFill(p, 48),
    role: 'client',
  },
  {
    l7: 'NetFlow',
    over: UDP,
    bytes: ['00 07 00'],
    min: V5_HEADER_BYTES,
    test: (p) => recordsFill(p, 52),
    role: 'client',
  },
  { l7: 'NetFlow', over: UDP, bytes: ['00 09 0?'], test: (p) => setsFill(p, V9_HEADER_BYTES), role: 'client' },
  {
    l7: 'NetFlow',
    over: TCP | UDP,
    bytes: ['00 0a'],
    test: (p) => p.be16(2) === p.length && setsFill(p, IPFIX_HEADER_BYTES),
    role: 'client',
  },
  // The version, then whether the agent's address is IPv4 or IPv6.
  { l7: 'sFlow', over: UDP, bytes: ['00 00 00 05 00 00 00 01', '00 00 00 05 00 00 00 02'], min: 28, role: 'client' },
];
