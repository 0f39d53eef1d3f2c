// IKEv1 (RFC 2408), IKEv2 (RFC 7296), and IKE and ESP in UDP (RFC 3948).
import type { Payload } from '../payload.js';
import { UDP, type Signature } from '../signature.js';

const HEADER_BYTES = 28;
const NON_ESP_MARKER_BYTES = 4;

function isIke(p: Payload, at: number): boolean {
  if (p.be32(at + 24) !== p.length - at) return false;
  const version = p.u8(at + 17);
  const exchange = p.u8(at + 18);
  return version === 0x20 ? exchange >= 34 && exchange <= 44 : version === 0x10 && exchange >= 1;
}

/** An unreserved security parameter index, a sequence number that is not yet large, and data padded to four bytes. */
function isEsp(p: Payload): boolean {
  return p.be32(0) > 0xff && p.be32(4) > 0 && p.length % 4 === 0;
}

export const ipsec: Signature[] = [
  { l7: 'IPSec', over: UDP, ports: [500, 4500], min: HEADER_BYTES, test: (p) => isIke(p, 0) },
  {
    l7: 'IPSec',
    over: UDP,
    bytes: ['00 00 00 00'],
    min: NON_ESP_MARKER_BYTES + HEADER_BYTES,
    test: (p) => isIke(p, NON_ESP_MARKER_BYTES),
  },
  { l7: 'IPSec', over: UDP, ports: [4500], bytes: ['?? ?? ?? ?? 00'], min: 32, test: isEsp, confirmations: 2 },
];
