// IEC 60870-5-104, clause 5: a start byte, a length and four control bytes.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const START = 0x68;

function isApdu(p: Payload): boolean {
  const end = 2 + p.u8(1);
  return end >= 6 && (end === p.length || p.u8(end) === START);
}

export const iec60870: Signature[] = [
  { l7: 'IEC60870', over: TCP, ports: [2404], bytes: ['68'], min: 6, test: isApdu },
  // STARTDT and TESTFR, each as activation and as confirmation.
  {
    l7: 'IEC60870',
    over: TCP,
    bytes: ['07', '0b', '43', '83'].map((control) => `68 04 ${control} 00 00 00`),
    test: isApdu,
  },
];
