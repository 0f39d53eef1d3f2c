// PostgreSQL's manual, "Frontend/Backend Protocol", message formats.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

function isAuthenticationRequest(p: Payload): boolean {
  return p.be32(1) >= 8 && 1 + p.be32(1) <= p.length && p.within(8, 0, 12);
}

export const postgresql: Signature[] = [
  // Requests for TLS and for GSSAPI encryption, and to cancel a query.
  {
    l7: 'PostgreSQL',
    over: TCP,
    bytes: ['00 00 00 08 04 d2 16 2f', '00 00 00 08 04 d2 16 30', '00 00 00 10 04 d2 16 2e'],
    role: 'client',
  },
  {
    l7: 'PostgreSQL',
    over: TCP,
    bytes: ['00 00 ?? ?? 00 03 00 0?'],
    test: (p) => p.be32(0) === p.length && p.contains('user\0'),
    role: 'client',
  },
  {
    l7: 'PostgreSQL',
    over: TCP,
    ports: [5432],
    bytes: ['52 00 00 00 ?? 00 00 00'],
    test: isAuthenticationRequest,
    role: 'server',
  },
  // A simple query or the parse step of an extended one; a reply that ends in "ready for query".
  {
    l7: 'PostgreSQL',
    over: TCP,
    ports: [5432],
    text: ['Q\0', 'P\0'],
    test: (p) => p.u8(p.be32(1)) === 0 && p.be32(1) > 4,
    role: 'client',
  },
  { l7: 'PostgreSQL', over: TCP, ports: [5432], test: (p) => p.has(p.length - 6, 'Z\0\0\0\x05'), role: 'server' },
];
