// Oracle Net's TNS framing (length, checksum, type, flags, checksum) and IBM's DRDA (Open Group C114, volume 3).
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

function fills(p: Payload): boolean {
  return p.be16(0) === p.length;
}

/** TNS versions run from 300 up. */
function isConnect(p: Payload): boolean {
  return p.be16(8) >= 300 && p.be16(8) < 400 && p.be16(0) >= 34 && p.be16(0) <= p.length;
}

/** A DSS header of six bytes, then a DDM object with its own length. */
function isDrda(p: Payload): boolean {
  const end = p.be16(0);
  return end === p.be16(6) + 6 && (end === p.length || p.u8(end + 2) === 0xd0);
}

export const oracle: Signature[] = [
  { l7: 'Oracle', over: TCP, bytes: ['0? ?? 00 00 01 ?? 00 00 01'], test: isConnect, role: 'client' },
  { l7: 'Oracle', over: TCP, ports: [1521], bytes: ['?? ?? 00 00 0? ?? 00 00'], test: fills },
  // From version 315 on, data packets have a 32-bit length.
  { l7: 'Oracle', over: TCP, ports: [1521], bytes: ['00 00 ?? ?? 06'], test: (p) => p.be32(0) === p.length },
  { l7: 'DRDA', over: TCP, bytes: ['?? ?? d0 ?? 00'], min: 10, test: isDrda },
];
