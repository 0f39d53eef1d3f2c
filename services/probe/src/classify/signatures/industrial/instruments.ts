// HART-IP (FieldComm HCF_SPEC-085), HiSLIP (IVI-6.1) and the serial commands of Veeder-Root tank gauges.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

/** Version, message type, message id, status, sequence, length. */
function isHartIp(p: Payload): boolean {
  return p.within(0, 1, 2) && (p.within(1, 0, 3) || p.u8(1) === 15) && p.within(2, 0, 5) && p.be16(6) === p.length;
}

/** A 16-byte header that ends in a 64-bit payload length. */
function isHiSlip(p: Payload): boolean {
  return p.within(2, 0, 38) && p.be32(8) === 0 && 16 + p.be32(12) === p.length;
}

export const instruments: Signature[] = [
  { l7: 'HART-IP', over: TCP | UDP, ports: [5094], min: 8, test: isHartIp },
  // Session initiation: the host type and an inactivity timer.
  { l7: 'HART-IP', over: TCP | UDP, bytes: ['01 0? 00 ?? ?? ?? 00 0d 0?'], test: isHartIp },
  { l7: 'HiSLIP', over: TCP, text: ['HS'], min: 16, test: isHiSlip },
  {
    l7: 'ATG',
    over: TCP,
    ports: [10001],
    text: ['\x01I', '\x01i', '\x01S', '\x01s', '\x01\r\nI'],
    test: (p) => p.digits(p.u8(1) === 0x0d ? 4 : 2, 2),
  },
];
