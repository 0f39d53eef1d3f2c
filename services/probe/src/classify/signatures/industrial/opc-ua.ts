// OPC 10000-6, 7.1.2: a message type, a chunk letter and a size.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const LARGEST_CHUNK = 1 << 24;

function hasSize(p: Payload): boolean {
  return p.le32(4) >= 16 && p.le32(4) < LARGEST_CHUNK;
}

export const opcUa: Signature[] = [
  { l7: 'OPC-UA', over: TCP, text: ['HELF'], test: hasSize, role: 'client' },
  { l7: 'OPC-UA', over: TCP, text: ['ACKF', 'ERRF', 'RHEF', 'OPNF', 'MSGF', 'MSGC', 'CLOF'], test: hasSize },
];
