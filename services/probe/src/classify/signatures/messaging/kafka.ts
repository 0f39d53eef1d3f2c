// The Kafka protocol guide: a request has a size, an API key and version, a correlation id and a client id.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const LAST_API_KEY = 100;
const LAST_API_VERSION = 20;
const CLIENT_ID = 12;
const NO_CLIENT_ID = 0xffff;

function hasHeader(p: Payload): boolean {
  const nameLength = p.be16(CLIENT_ID);
  if (!p.within(5, 0, LAST_API_KEY) || !p.within(7, 0, LAST_API_VERSION)) return false;
  return nameLength === NO_CLIENT_ID || (nameLength <= 0xff && p.printable(CLIENT_ID + 2, nameLength));
}

function isWholeNamedRequest(p: Payload): boolean {
  return 4 + p.be32(0) === p.length && p.u8(CLIENT_ID) === 0 && p.u8(CLIENT_ID + 1) >= 3 && hasHeader(p);
}

export const kafka: Signature[] = [
  { l7: 'Kafka', over: TCP, bytes: ['00 00 ?? ?? 00 ?? 00'], min: 14, test: isWholeNamedRequest, role: 'client' },
  {
    l7: 'Kafka',
    over: TCP,
    ports: [9092],
    bytes: ['00 ?? ?? ?? 00 ?? 00'],
    min: 14,
    test: (p) => p.be32(0) >= 10 && hasHeader(p),
  },
];
