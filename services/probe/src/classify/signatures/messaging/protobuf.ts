// The Protocol Buffers wire format. It has no header, so only a whole, well-ordered message of several fields counts.
import { varint, varintEnd } from '../encodings.js';
import { MISSING, type Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const VARINT = 0;
const FIXED_64 = 1;
const DELIMITED = 2;
const FIXED_32 = 5;
const MOST_FIELDS = 64;

function valueEnd(p: Payload, at: number, wireType: number): number {
  if (wireType === VARINT) return varintEnd(p, at);
  if (wireType === FIXED_64) return at + 8;
  if (wireType === FIXED_32) return at + 4;
  return wireType === DELIMITED && varint(p, at) !== MISSING ? varintEnd(p, at) + varint(p, at) : MISSING;
}

/** How many different fields a whole message has, or 0. Encoders write them in the order of their numbers. */
function countFields(p: Payload): number {
  let at = 0;
  let lastNumber = 0;
  let distinct = 0;
  for (let fields = 0; at < p.length && fields < MOST_FIELDS; fields++) {
    const key = varint(p, at);
    const number = key >> 3;
    if (number < lastNumber || number > lastNumber + 8) return 0;
    if (number > lastNumber) distinct++;
    lastNumber = number;
    at = valueEnd(p, varintEnd(p, at), key & 7);
    if (at === MISSING) return 0;
  }
  return at === p.length ? distinct : 0;
}

const FIELD_ONE = ['08', '09', '0a', '0d'];

export const protobuf: Signature[] = [
  { l7: 'Protobuf', over: TCP | UDP, bytes: FIELD_ONE, min: 10, test: (p) => countFields(p) >= 5 },
  { l7: 'Protobuf', over: TCP | UDP, bytes: FIELD_ONE, min: 10, test: (p) => countFields(p) >= 3, confirmations: 2 },
];
