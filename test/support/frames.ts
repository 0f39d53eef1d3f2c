// Builds frames and capture files from their parts, outermost header first.
import { parseAddress } from '../../libs/net/ip.js';

export const [FIN, SYN, RST, PSH, ACK] = [0x01, 0x02, 0x04, 0x08, 0x10];
export const CLIENT = '10.0.0.1';
export const SERVER = '192.0.2.1';
export const START = 1_700_000_100;

/** Joins buffers and hex strings. */
export const bytes = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part.replaceAll(' ', ''), 'hex') : part)));
export const u16 = (value) => Buffer.from([value >> 8, value]);
export const u32 = (value) => bytes(u16(value >>> 16), u16(value));

export const ethernet = (type, payload, { from = '020000000001', to = '020000000002' } = {}) =>
  bytes(to, from, u16(type), payload);
export const vlanTag = (id, type, payload) => bytes(u16(id), u16(type), payload);

/** `fragment` is the field of flags and offset. */
export function ipv4(proto, payload, { from = CLIENT, to = SERVER, id = 0, fragment = 0 } = {}) {
  const header = bytes('4500', u16(20 + payload.length), u16(id), u16(fragment), Buffer.from([64, proto, 0, 0]));
  return bytes(header, parseAddress(from), parseAddress(to), payload);
}

export function ipv6(next, payload, { from = '2001:db8::1', to = '2001:db8::2' } = {}) {
  return bytes('60000000', u16(payload.length), Buffer.from([next, 64]), parseAddress(from), parseAddress(to), payload);
}

export const udp = (from, to, payload = Buffer.alloc(0)) =>
  bytes(u16(from), u16(to), u16(8 + payload.length), '0000', payload);

export function tcp(from, to, { flags = ACK, sequence = 0, length = 0 } = {}) {
  return bytes(
    u16(from),
    u16(to),
    u32(sequence),
    u32(0),
    Buffer.from([0x50, flags]),
    'ffff 0000 0000',
    Buffer.alloc(length),
  );
}

export const udpFrame = (from, to, { length = 0, ...addresses } = {}) =>
  ethernet(0x0800, ipv4(17, udp(from, to, Buffer.alloc(length)), addresses));

const BACK = { from: SERVER, to: CLIENT };
/** Frames of one TCP connection, whose server has the higher port so that only a handshake gives the right roles. */
export const fromClient = (segment) => ethernet(0x0800, ipv4(6, tcp(5000, 50000, segment)));
export const fromServer = (segment) => ethernet(0x0800, ipv4(6, tcp(50000, 5000, segment), BACK));
export const udpReply = (from, to, options = {}) => udpFrame(from, to, { ...BACK, ...options });

function littleEndian(...words) {
  return Buffer.from(Uint32Array.from(words).buffer);
}

/** `packets` are pairs of time and frame. */
export function pcapFile(packets, linkType = 1) {
  const records = packets.map(([time, frame]) =>
    bytes(littleEndian(Math.floor(time), Math.round((time % 1) * 1e6), frame.length, frame.length), frame),
  );
  return Buffer.concat([littleEndian(0xa1b2c3d4, 0x00040002, 0, 0, 262_144, linkType), ...records]);
}

function block(type, ...parts) {
  const body = bytes(...parts);
  const length = 12 + Math.ceil(body.length / 4) * 4;
  return bytes(u32(type), u32(length), Buffer.concat([body], length - 12), u32(length));
}

/** Big-endian pcapng blocks. */
export const pcapng = {
  block,
  section: () => block(0x0a0d0d0a, '1a2b3c4d 0001 0000 ffffffffffffffff'),
  interface: (linkType, options = '', snapLength = 0) => block(1, u16(linkType), '0000', u32(snapLength), options),
  packet: (link, ticks, frame) =>
    block(6, u32(link), ticks.toString(16).padStart(16, '0'), u32(frame.length), u32(frame.length), frame),
  simplePacket: (frame, length = frame.length) => block(3, u32(length), frame),
};
