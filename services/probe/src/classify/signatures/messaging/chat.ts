// XMPP (RFC 6120), IRC (RFC 2812), WhatsApp's connection prologue, Telegram's MTProto transports, Threema's
// "Cryptography Whitepaper" (chat protocol handshake), QQ's OICQ framing, WeChat's MMTLS records
// (Citizen Lab, 2024) and Xiaomi's push channel.
import type { Payload } from '../payload.js';
import { portRange, TCP, UDP, type Signature } from '../signature.js';

const THREEMA_CLIENT_HELLO = 48;
const THREEMA_SERVER_HELLO = 80;
const THREEMA_PORT = 5222;

function isXmpp(p: Payload): boolean {
  return (
    p.contains('etherx.jabber.org/streams') ||
    p.contains('jabber:') ||
    p.contains('urn:ietf:params:xml:ns:xmpp') ||
    p.contains('urn:xmpp:')
  );
}

function isIrcReply(p: Payload): boolean {
  const command = p.find(' ') + 1;
  return (
    p.isLine() &&
    (p.has(command, 'NOTICE ') || p.has(command, 'PRIVMSG ') || p.has(command, '001 ') || p.has(command, 'CAP '))
  );
}

/** Both hellos are keys and nonces, so only their order and sizes show. */
function isThreemaHello(p: Payload): boolean {
  if (p.printable(0, 16)) return false;
  if (p.index === 0) return p.length === THREEMA_CLIENT_HELLO && p.destinationPort === THREEMA_PORT;
  return p.index === 1 && p.length === THREEMA_SERVER_HELLO && p.sourcePort === THREEMA_PORT;
}

/** The abridged transport's marker, then a length in words. */
function isAbridgedMtProto(p: Payload): boolean {
  return p.u8(1) === 0x7f ? 5 + 4 * p.le24(2) === p.length : p.u8(1) >= 10 && 2 + 4 * p.u8(1) === p.length;
}

export const chat: Signature[] = [
  {
    l7: 'Jabber',
    over: TCP,
    text: ['<?xml', '<stream:', '<iq ', '<presence', '<message ', '<starttls ', '<auth ', '<r ', '<a '],
    test: isXmpp,
  },
  {
    l7: 'Jabber',
    over: TCP,
    ports: [5222, 5269],
    text: ['<iq ', '<presence', '<message ', '<stream:', '</stream:stream>'],
  },
  { l7: 'IRC', over: TCP, text: ['NICK ', 'CAP LS'], test: (p) => p.isLine(), role: 'client' },
  { l7: 'IRC', over: TCP, text: [':'], test: isIrcReply, role: 'server' },
  { l7: 'IRC', over: TCP, text: ['NOTICE AUTH :', 'NOTICE * :'], role: 'server' },
  {
    l7: 'IRC',
    over: TCP,
    ports: portRange(6665, 6669),
    text: ['USER ', 'PASS ', 'JOIN ', 'PRIVMSG ', 'PING ', 'PONG '],
    test: (p) => p.isLine(),
  },
  // "WA" and a version; newer clients put "ED", version 0.1 and routing hints first.
  { l7: 'WhatsApp', over: TCP, bytes: ['57 41 0? 0? 00', '45 44 00 01'], opening: true, role: 'client' },
  {
    l7: 'Threema',
    over: TCP,
    ports: [THREEMA_PORT],
    min: THREEMA_CLIENT_HELLO,
    test: isThreemaHello,
    confirmations: 2,
  },
  {
    l7: 'Telegram',
    over: TCP,
    ports: [80, 443, 5222],
    bytes: ['ef'],
    opening: true,
    test: isAbridgedMtProto,
    role: 'client',
  },
  {
    l7: 'Telegram',
    over: TCP,
    bytes: ['ee ee ee ee', 'dd dd dd dd'],
    opening: true,
    test: (p) => 8 + p.le32(4) === p.length,
    role: 'client',
  },
  // A call's reflector is greeted with the peer's 16-byte tag and then a run of ones.
  {
    l7: 'Telegram',
    over: UDP,
    ports: [...portRange(500, 600), 1400],
    min: 32,
    test: (p) => p.allWithin(16, 12, 0xff, 0xff) && !p.allWithin(0, 16, 0xff, 0xff),
  },
  { l7: 'OICQ', over: UDP, ports: [8000], bytes: ['02 ?? ?? 0?'], min: 12, test: (p) => p.endsWith('\x03') },
  // A handshake record, as in TLS but with a version of its own.
  {
    l7: 'WeChat',
    over: TCP,
    bytes: ['16 f1 0?', '19 f1 0?'],
    opening: true,
    test: (p) => p.be16(3) > 0 && 5 + p.be16(3) <= p.length,
  },
  // A magic, version 5 and the body's length; a checksum closes the frame.
  { l7: 'Xiaomi', over: TCP, bytes: ['c2 fe 00 05'], test: (p) => 12 + p.be32(4) === p.length },
];
