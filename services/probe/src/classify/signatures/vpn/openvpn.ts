// OpenVPN's wire protocol: an opcode and key id, a session id, and with tls-auth or tls-crypt a packet id and a time.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const TCP_LENGTH_BYTES = 2;
const SESSION_END = 9;
/** The sizes of tls-auth's HMAC: MD5, SHA-1, SHA-224, SHA-256, SHA-384, SHA-512. */
const HMAC_SIZES = [16, 20, 28, 32, 48, 64];
/** Hard resets with key id 0: the client's version 2 and 3, and the server's. */
const CLIENT_RESETS = ['38', '50'];
const SERVER_RESET = '40';
/** Control, acknowledgement and data packets. */
const LATER = ['2?', '3?', '4?'];

/** No acknowledgement or one of message 0, and then message id 0. */
function endsReset(p: Payload, at: number): boolean {
  if (p.u8(at) === 0) return p.length === at + 5 && p.zeros(at, 5);
  return p.u8(at) === 1 && p.length === at + 17 && p.zeros(at + 1, 4) && p.zeros(at + 13, 4);
}

/** A packet id counts from 1 (early negotiation sets its top byte), and a Unix time follows. */
function isEarlyReplayId(p: Payload, at: number): boolean {
  return (
    p.within(at, 0, 0x0f) &&
    p.within(at + 1, 0, 1) &&
    p.u8(at + 2) === 0 &&
    p.within(at + 3, 1, 16) &&
    p.be32(at + 4) > 0
  );
}

function isPlainReset(p: Payload, start: number): boolean {
  const body = start + SESSION_END;
  if (p.zeros(start + 1, 8)) return false;
  if (endsReset(p, body)) return true;
  for (let i = 0; i < HMAC_SIZES.length; i++) {
    const replayId = body + HMAC_SIZES[i];
    if (isEarlyReplayId(p, replayId) && endsReset(p, replayId + 8)) return true;
  }
  return false;
}

/** tls-crypt leaves only the packet id and the time readable, ahead of a 32-byte tag. */
function isEncryptedReset(p: Payload, start: number): boolean {
  return p.length >= start + 54 && isEarlyReplayId(p, start + SESSION_END);
}

function isFramed(p: Payload): boolean {
  return TCP_LENGTH_BYTES + p.be16(0) === p.length;
}

const RESETS = [...CLIENT_RESETS, SERVER_RESET];
const framed = (opcodes: string[]): string[] => opcodes.map((opcode) => `0? ?? ${opcode}`);

export const openVpn: Signature[] = [
  { l7: 'OpenVPN', over: UDP, bytes: CLIENT_RESETS, test: (p) => isPlainReset(p, 0), role: 'client' },
  { l7: 'OpenVPN', over: UDP, bytes: [SERVER_RESET], test: (p) => isPlainReset(p, 0), role: 'server' },
  {
    l7: 'OpenVPN',
    over: UDP,
    bytes: [...RESETS, '20', '28', '58'],
    test: (p) => isEncryptedReset(p, 0),
    confirmations: 2,
  },
  {
    l7: 'OpenVPN',
    over: UDP,
    ports: [1194],
    bytes: ['48 00', '20', '28', '30'],
    min: 18,
    test: (p) => p.be32(4) !== p.be32(8),
    confirmations: 4,
  },
  {
    l7: 'OpenVPN',
    over: TCP,
    bytes: framed(RESETS),
    test: (p) => isFramed(p) && (isPlainReset(p, TCP_LENGTH_BYTES) || isEncryptedReset(p, TCP_LENGTH_BYTES)),
  },
  { l7: 'OpenVPN', over: TCP, ports: [1194], bytes: framed(LATER), min: 16, test: isFramed, confirmations: 2 },
];
