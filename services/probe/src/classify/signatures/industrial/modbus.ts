// Modbus Messaging on TCP/IP Implementation Guide 1.0b, section 3.1.3 (the MBAP header).
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const LENGTH = 4;
const HEADER_BYTES = 6;
const FUNCTION = 7;
const LONGEST_PDU = 254;

/** A segment may hold several messages; the next then has protocol id 0 too. */
function isMessage(p: Payload): boolean {
  const end = HEADER_BYTES + p.be16(LENGTH);
  if (end <= FUNCTION || p.u8(FUNCTION) === 0) return false;
  return end === p.length || (end <= HEADER_BYTES + LONGEST_PDU && p.be16(end + 2) === 0);
}

export const modbus: Signature[] = [
  // Schneider Electric's UMAS travels in function 90.
  { l7: 'Modbus', app: 'UMAS', over: TCP, ports: [502], bytes: ['?? ?? 00 00 ?? ?? ?? 5a'], test: isMessage },
  { l7: 'Modbus', over: TCP | UDP, ports: [502], bytes: ['?? ?? 00 00'], min: 8, test: isMessage },
];
