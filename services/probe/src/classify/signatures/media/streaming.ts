// RTSP (RFC 2326), RTMP 1.0, MPEG transport streams (ISO 13818-1), Icecast's source protocol, and the handshake of
// Spotify's access points as librespot describes it.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const RTSP_METHODS = [
  'OPTIONS',
  'DESCRIBE',
  'SETUP',
  'PLAY',
  'PAUSE',
  'TEARDOWN',
  'ANNOUNCE',
  'RECORD',
  'GET_PARAMETER',
  'SET_PARAMETER',
  'GET',
  'POST',
];
const TS_PACKET_BYTES = 188;
const TS_SYNC = 0x47;
/** The version byte and the first handshake block; a server sends its second block at once. */
const RTMP_HANDSHAKE_BYTES = 1537;
const RTMP_BLOCK_BYTES = 1536;

function isTransportStream(p: Payload): boolean {
  if (p.length % TS_PACKET_BYTES !== 0 || p.be32(0) === p.be32(4)) return false;
  for (let at = TS_PACKET_BYTES; at < p.size; at += TS_PACKET_BYTES) if (p.u8(at) !== TS_SYNC) return false;
  return true;
}

function isRtmpHandshake(p: Payload): boolean {
  return (
    (p.length === RTMP_HANDSHAKE_BYTES || p.length === RTMP_HANDSHAKE_BYTES + RTMP_BLOCK_BYTES) &&
    p.be32(1) !== p.be32(9)
  );
}

export const streaming: Signature[] = [
  {
    l7: 'RTSP',
    over: TCP | UDP,
    text: RTSP_METHODS.map((method) => `${method} `),
    test: (p) => p.lineEndsWith(' RTSP/1.0') || p.lineEndsWith(' RTSP/2.0'),
    role: 'client',
  },
  { l7: 'RTSP', over: TCP | UDP, text: ['RTSP/1.0 ', 'RTSP/2.0 '], role: 'server' },
  // Plain and encrypted. The handshake is longer than most segments.
  {
    l7: 'RTMP',
    over: TCP,
    ports: [1935],
    bytes: ['03', '06'],
    min: 12,
    opening: true,
    test: (p) => p.length >= 512 && p.length <= RTMP_HANDSHAKE_BYTES && p.be32(1) !== p.be32(9),
    role: 'client',
  },
  { l7: 'RTMP', over: TCP, bytes: ['03'], min: 13, test: isRtmpHandshake, confirmations: 2 },
  // An AMF command, after a full chunk header.
  {
    l7: 'RTMP',
    over: TCP,
    bytes: ['0? 00 00 0? 00 ?? ?? 14 00 00 00 00 02 00'],
    test: (p) => p.printable(15, p.u8(14)) && p.u8(14) > 0,
  },
  { l7: 'MPEG_TS', over: UDP, bytes: ['47'], min: 3 * TS_PACKET_BYTES, test: isTransportStream },
  { l7: 'MPEG_TS', over: UDP, bytes: ['47'], min: 8, test: isTransportStream, confirmations: 3 },
  { l7: 'IceCast', over: TCP, text: ['SOURCE /'], test: (p) => p.isLine(), role: 'client' },
  { l7: 'IceCast', over: TCP, text: ['ICY 200 '], role: 'server' },
  // Version 4, the total length, and a ClientHello that opens with the build's description.
  {
    l7: 'Spotify',
    over: TCP,
    bytes: ['00 04 00 00 ?? ?? 52 ?? 50'],
    test: (p) => p.be32(2) === p.length,
    role: 'client',
  },
];
