// FIX 4 and FIXT 1.1, HL7 version 2 in MLLP, and SMPP 3.4.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const SMPP_HEADER_BYTES = 16;

function fillsSmpp(p: Payload): boolean {
  return p.be32(0) === p.length;
}

/** A bind has no status, and ends in three strings, three bytes and one more string. */
function isSmppBind(p: Payload): boolean {
  return fillsSmpp(p) && p.be32(8) === 0 && p.printable(SMPP_HEADER_BYTES, 1) && p.endsWith('\0');
}

export const business: Signature[] = [
  { l7: 'FIX', over: TCP, text: ['8=FIX.', '8=FIXT.', '8=O\x019='] },
  { l7: 'HL7', over: TCP, text: ['\x0bMSH|', 'MSH|^~\\&'] },
  // Binding as receiver, transmitter or transceiver.
  {
    l7: 'SMPP',
    over: TCP,
    bytes: ['01', '02', '09'].map((id) => `00 00 00 ?? 00 00 00 ${id}`),
    min: 23,
    test: isSmppBind,
    role: 'client',
  },
  {
    l7: 'SMPP',
    over: TCP,
    ports: [2775],
    bytes: ['00 00 ?? ?? 00 00 0?', '00 00 ?? ?? 80 00 0?'],
    min: SMPP_HEADER_BYTES,
    test: fillsSmpp,
  },
];
