// ONC RPC calls (RFC 5531) to NFS and its helpers, and AFS's Rx.
import type { Payload } from '../payload.js';
import { portRange, TCP, UDP, type Signature } from '../signature.js';

const RECORD_MARK_BYTES = 4;
/** Port mapper, NFS, mount, lock manager, status monitor and access lists. */
const PROGRAMS = [100000, 100003, 100005, 100021, 100024, 100227];
const RX_HEADER_BYTES = 28;

/** After the transaction id: "call", RPC version 2, the program and its version. */
function isCall(p: Payload, at: number): boolean {
  return p.be32(at + 4) === 0 && p.be32(at + 8) === 2 && PROGRAMS.includes(p.be32(at + 12)) && p.be32(at + 16) <= 4;
}

/** Small call, sequence and serial numbers, a known type and security class. */
function isRx(p: Payload): boolean {
  return (
    p.be32(0) > 0 && p.u8(8) === 0 && p.u8(12) === 0 && p.u8(16) === 0 && p.within(20, 1, 13) && p.within(23, 0, 4)
  );
}

export const nfs: Signature[] = [
  { l7: 'NFS', over: UDP, bytes: ['?? ?? ?? ?? 00 00 00 00'], min: 40, test: (p) => isCall(p, 0), role: 'client' },
  { l7: 'NFS', over: TCP, bytes: ['80'], min: 44, test: (p) => isCall(p, RECORD_MARK_BYTES), role: 'client' },
  { l7: 'RX', over: UDP, ports: portRange(7000, 7009), min: RX_HEADER_BYTES, test: isRx },
];
