// The Redis serialization protocol (RESP 2 and 3) and memcached's text and binary protocols.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const MEMCACHED_PORT = 11211;
const MEMCACHED_LINES = [
  'get ',
  'gets ',
  'set ',
  'add ',
  'replace ',
  'append ',
  'prepend ',
  'cas ',
  'delete ',
  'incr ',
  'decr ',
  'touch ',
  'stats',
  'version',
  'flush_all',
  'mg ',
  'ms ',
  'VALUE ',
  'STAT ',
  'STORED',
  'END',
];
/** Over UDP, each datagram opens with a request id, a sequence number, a count and two zero bytes. */
const UDP_FRAME_BYTES = 8;

/** An array of bulk strings, the first of which has the length that it claims. */
function isCommand(p: Payload): boolean {
  const count = p.afterDigits(1);
  if (count === 1 || !p.has(count, '\r\n$')) return false;
  let at = count + 3;
  let length = 0;
  for (; at < count + 6 && p.digits(at, 1); at++) length = length * 10 + p.u8(at) - 0x30;
  return length > 0 && p.has(at, '\r\n') && p.has(at + 2 + length, '\r\n');
}

/** A 24-byte header whose body length covers the key and the extras. */
function isBinary(p: Payload): boolean {
  return p.u8(5) === 0 && 24 + p.be32(8) === p.length && p.be16(2) + p.u8(4) <= p.be32(8);
}

export const keyValue: Signature[] = [
  { l7: 'RESP', over: TCP, text: ['*'], test: isCommand },
  { l7: 'RESP', over: TCP, ports: [6379], text: ['PING\r\n', 'INFO\r\n', '+PONG\r\n', '+OK\r\n', '-NOAUTH ', '-ERR '] },
  { l7: 'Memcached', over: TCP, ports: [MEMCACHED_PORT], text: MEMCACHED_LINES, test: (p) => p.isLine() },
  { l7: 'Memcached', over: TCP, ports: [MEMCACHED_PORT], bytes: ['80', '81'], min: 24, test: isBinary },
  { l7: 'Memcached', over: TCP, text: ['STAT pid '], role: 'server' },
  {
    l7: 'Memcached',
    over: UDP,
    ports: [MEMCACHED_PORT],
    bytes: ['?? ?? ?? ?? ?? ?? 00 00'],
    test: (p) => p.hasAny(UDP_FRAME_BYTES, MEMCACHED_LINES),
  },
];
