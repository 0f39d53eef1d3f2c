// IEEE 1815 (DNP3), clause 9: the link header and its CRC.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const HEADER_BYTES = 8;
const POLYNOMIAL = 0xa6bc;

function hasValidCrc(p: Payload): boolean {
  let crc = 0;
  for (let at = 0; at < HEADER_BYTES; at++) {
    crc ^= p.u8(at);
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
  }
  return (~crc & 0xffff) === p.le16(HEADER_BYTES);
}

export const dnp3: Signature[] = [{ l7: 'DNP3', over: TCP | UDP, bytes: ['05 64'], min: 10, test: hasValidCrc }];
