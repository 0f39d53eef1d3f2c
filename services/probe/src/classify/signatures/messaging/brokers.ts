// AMQP 0-9-1 and 1.0, STOMP 1.2, ActiveMQ's OpenWire, the NATS client protocol, ZMTP (ZeroMQ RFCs 15 and 23), Gearman.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const AMQP_FRAME_END = 0xce;

/** Type, channel and size, then the payload and an end marker. */
function isAmqpFrame(p: Payload): boolean {
  return p.be32(3) >= 4 && p.u8(7 + p.be32(3)) === AMQP_FRAME_END;
}

/** A method frame names one of the classes, which are numbered in tens. */
function isAmqpMethod(p: Payload): boolean {
  return isAmqpFrame(p) && p.within(8, 10, 90) && p.u8(8) % 5 === 0;
}

export const brokers: Signature[] = [
  { l7: 'AMQP', over: TCP, bytes: ['41 4d 51 50 0? 0? 0? 0?'] },
  { l7: 'AMQP', over: TCP, bytes: ['01 ?? ?? 00 00 ?? ?? 00 ?? 00'], test: isAmqpMethod },
  { l7: 'AMQP', over: TCP, ports: [5672], bytes: ['02 ?? ?? 00', '03 ?? ?? 00'], test: isAmqpFrame },
  { l7: 'AMQP', over: TCP, ports: [5672], bytes: ['08 00 00 00 00 00 00 ce'] },
  {
    l7: 'STOMP',
    over: TCP,
    text: ['CONNECT\n', 'CONNECT\r\n', 'STOMP\n', 'STOMP\r\n'],
    test: (p) => p.contains('\0'),
    role: 'client',
  },
  { l7: 'STOMP', over: TCP, text: ['CONNECTED\n', 'CONNECTED\r\n'], test: (p) => p.contains('\0'), role: 'server' },
  { l7: 'STOMP', over: TCP, text: ['SEND\n', 'SUBSCRIBE\n', 'MESSAGE\n'], test: (p) => p.contains('\ndestination:') },
  { l7: 'OpenWire', over: TCP, bytes: ['00 00 ?? ?? 01 41'], test: (p) => p.has(5, 'ActiveMQ') },
  { l7: 'Nats', over: TCP, text: ['INFO {'], test: (p) => p.contains('"server_id"'), role: 'server' },
  { l7: 'Nats', over: TCP, text: ['CONNECT {'], test: (p) => p.contains('"verbose"'), role: 'client' },
  {
    l7: 'Nats',
    over: TCP,
    ports: [4222],
    text: ['PUB ', 'HPUB ', 'SUB ', 'MSG ', 'HMSG ', 'PING\r\n', 'PONG\r\n'],
    test: (p) => p.isLine(),
  },
  // The padding reads as a 64-bit length to a peer of version 1.
  { l7: 'ZeroMQ', over: TCP, bytes: ['ff 00 00 00 00 00 00 00 ?? 7f'] },
  { l7: 'Gearman', over: TCP, text: ['\0REQ\0\0\0'], min: 12, role: 'client' },
  { l7: 'Gearman', over: TCP, text: ['\0RES\0\0\0'], min: 12, role: 'server' },
];
