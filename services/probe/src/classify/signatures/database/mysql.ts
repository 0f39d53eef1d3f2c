// MySQL's client/server protocol: a three-byte length and a sequence number, then Handshake v10 or a command.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const HEADER_BYTES = 4;
const VERSION = 5;

function fills(p: Payload): boolean {
  return HEADER_BYTES + p.le24(0) === p.length;
}

/** A version such as "8.0.36", then a connection id, eight bytes of challenge and a filler. */
function isGreeting(p: Payload): boolean {
  const major = p.afterDigits(VERSION);
  return fills(p) && major > VERSION && p.has(major, '.') && p.u8(p.find('\0', major) + 13) === 0;
}

export const mysql: Signature[] = [
  { l7: 'MySQL', over: TCP, bytes: ['?? 00 00 00 0a 3?'], min: 24, test: isGreeting, role: 'server' },
  // A query, or a statement to prepare.
  {
    l7: 'MySQL',
    over: TCP,
    ports: [3306],
    bytes: ['?? ?? 00 00 03', '?? ?? 00 00 16'],
    min: 8,
    test: fills,
    role: 'client',
  },
];
