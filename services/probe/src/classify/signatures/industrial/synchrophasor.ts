// IEEE C37.118.2, clause 6.2: sync word, frame size, and a closing CRC-CCITT.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const SHORTEST_FRAME = 16;
const POLYNOMIAL = 0x1021;

function isFrame(p: Payload): boolean {
  const size = p.be16(2);
  if (size < SHORTEST_FRAME || size > p.size || !p.within(1, 0x01, 0x53)) return false;
  if (size < p.size && p.u8(size) !== 0xaa) return false;
  let crc = 0xffff;
  for (let at = 0; at < size; at++) {
    crc ^= p.u8(at) << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ POLYNOMIAL : crc << 1) & 0xffff;
  }
  return crc === 0;
}

export const synchrophasor: Signature[] = [{ l7: 'IEEE-C37118', over: TCP | UDP, bytes: ['aa'], test: isFrame }];
