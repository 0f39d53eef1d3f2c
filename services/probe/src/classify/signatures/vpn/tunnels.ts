// GTP-U and GTPv1-C (3GPP TS 29.281, 29.060), GTPv2-C (29.274), GTP' (32.295), PFCP (29.244), VXLAN (RFC 7348),
// Teredo (RFC 4380) and CAPWAP (RFC 5415). Tunnels that the probe opens are named here only when left closed.
import type { Payload } from '../payload.js';
import { UDP, type Signature } from '../signature.js';

const IPV6_HEADER_BYTES = 40;

function lengthFollows(p: Payload, headerBytes: number): boolean {
  return headerBytes + p.be16(2) === p.length;
}

/** The header's length counts words, and the binding is IEEE 802.11 or none. */
function isCapwap(p: Payload): boolean {
  const headerWords = p.u8(1) >> 3;
  return headerWords >= 2 && 4 * headerWords <= p.length && ((p.u8(2) >> 1) & 0x1f) <= 1;
}

export const tunnels: Signature[] = [
  { l7: 'GTP', app: 'GTP_U', over: UDP, ports: [2152], bytes: ['3?'], min: 8, test: (p) => lengthFollows(p, 8) },
  { l7: 'GTP', app: 'GTP_C', over: UDP, ports: [2123], bytes: ['3?'], min: 8, test: (p) => lengthFollows(p, 8) },
  { l7: 'GTP', app: 'GTP_C', over: UDP, ports: [2123], bytes: ['4?', '5?'], min: 8, test: (p) => lengthFollows(p, 4) },
  {
    l7: 'GTP',
    app: 'GTP_PRIME',
    over: UDP,
    ports: [3386],
    bytes: ['0e', '0f', '2e', '2f', '4e', '4f'],
    min: 6,
    test: (p) => lengthFollows(p, 6) || lengthFollows(p, 20),
  },
  {
    l7: 'PFCP',
    over: UDP,
    ports: [8805],
    bytes: ['2?'],
    min: 8,
    test: (p) => p.within(1, 1, 57) && lengthFollows(p, 4),
  },
  { l7: 'VXLAN', over: UDP, ports: [4789, 8472], bytes: ['08 00 00 00 ?? ?? ?? 00'], min: 22 },
  { l7: 'Teredo', over: UDP, ports: [3544], bytes: ['6?'], test: (p) => IPV6_HEADER_BYTES + p.be16(4) === p.length },
  // An authentication or origin indicator ahead of the IPv6 packet.
  { l7: 'Teredo', over: UDP, ports: [3544], bytes: ['00 01 00 00', '00 00 ?? ?? ?? ?? ?? ?? 6?'], min: 48 },
  { l7: 'CAPWAP', over: UDP, ports: [5246, 5247], bytes: ['00'], min: 8, test: isCapwap },
  // The preamble that announces DTLS, then a record.
  { l7: 'CAPWAP', over: UDP, ports: [5246, 5247], bytes: ['01 00 00 00 1? fe'] },
];
