// HTTP/2's preface (RFC 9113), WebSocket frames (RFC 6455), FastCGI 1.0, AJP 1.3 and Speedtest's socket protocol.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const MASKED = 0x80;
const EXTENDED_16 = 126;

/** For a flow whose handshake was missed: one whole frame. */
function isWebSocketFrame(p: Payload): boolean {
  // Filler of one repeated byte can read as a masked frame.
  if (p.be16(0) === p.be16(2)) return false;
  const length = p.u8(1) & ~MASKED;
  const header = p.u8(1) & MASKED ? 6 : 2;
  return length === EXTENDED_16 ? header + 2 + p.be16(2) === p.length : header + length === p.length;
}

export const web: Signature[] = [
  { l7: 'HTTP2', over: TCP, text: ['PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n'], role: 'client' },
  { l7: 'WebSocket', over: TCP, bytes: ['81', '82'], min: 3, test: isWebSocketFrame, confirmations: 2 },
  // BEGIN_REQUEST has a body of eight bytes, which opens with one of three roles.
  {
    l7: 'FastCGI',
    over: TCP,
    bytes: ['01 01 ?? ?? 00 08 0? 00 00 0? 0? 00 00 00 00 00'],
    test: (p) => p.within(9, 1, 3),
    role: 'client',
  },
  // Forward request, or a ping; then the container's headers, body, end of response or pong.
  {
    l7: 'AJP',
    over: TCP,
    bytes: ['12 34 ?? ?? 02', '12 34 00 01 0a'],
    test: (p) => 4 + p.be16(2) === p.length,
    role: 'client',
  },
  {
    l7: 'AJP',
    over: TCP,
    bytes: ['41 42 ?? ?? 0?'],
    test: (p) => p.within(4, 3, 9) && 4 + p.be16(2) === p.length,
    role: 'server',
  },
  {
    l7: 'Ookla',
    over: TCP,
    ports: [8080, 5060],
    text: ['HI\n', 'HI ', 'HELLO '],
    test: (p) => p.isLine(),
    confirmations: 2,
  },
];
