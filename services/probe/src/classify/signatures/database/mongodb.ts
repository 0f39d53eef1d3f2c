// MongoDB's wire protocol: length, request id, the id answered, opcode.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const OPCODE = 12;
const OP_REPLY = 1;
const OP_QUERY = 2004;
const OP_COMPRESSED = 2012;
const OP_MSG = 2013;
const LARGEST_MESSAGE = 48_000_000;

function isMessage(p: Payload): boolean {
  const length = p.le32(0);
  const opcode = p.le32(OPCODE);
  if (opcode < 2001 || opcode > OP_MSG || length < p.length || length > LARGEST_MESSAGE) return false;
  if (length === p.length) return true;
  // A message that goes on in later segments must show more: a body section, a collection name or an inner opcode.
  if (opcode === OP_MSG) return p.within(20, 0, 1) && p.le32(21) < length;
  if (opcode === OP_COMPRESSED) return p.le32(16) === OP_MSG;
  return opcode === OP_QUERY && p.contains('.$cmd\0');
}

export const mongodb: Signature[] = [
  {
    l7: 'MongoDB',
    over: TCP,
    // A request answers nothing, which drivers write as 0 or as -1.
    bytes: ['00 00 00 00', 'ff ff ff ff'].map((answered) => `?? ?? 0? 00 ?? ?? ?? ?? ${answered} d? 07 00 00`),
    min: 21,
    test: isMessage,
    role: 'client',
  },
  {
    l7: 'MongoDB',
    over: TCP,
    ports: [27017, 27018, 27019],
    min: 21,
    test: (p) => isMessage(p) || (p.le32(OPCODE) === OP_REPLY && p.le32(0) === p.length),
  },
];
