import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import { parseAddress } from '../../../../../libs/net/ip.js';
import { hex, join, u16, zeros } from './bytes.js';

export const MAX_FRAME_BYTES = 1514;
/** Ethernet pads shorter frames. */
const MIN_FRAME_BYTES = 60;
const ETHERNET_BYTES = 14;
const IPV4_BYTES = 20;
const IPV6_BYTES = 40;
const TCP_BYTES = 20;
const UDP_BYTES = 8;
const { ICMP, TCP, UDP } = IpProtocol;
const EMPTY = new Uint8Array(0);

/** One end of a packet, as the monitored link shows it: a remote host has its router's MAC. */
export interface Station {
  mac: Uint8Array;
  /** 4 or 16 bytes. */
  ip: Uint8Array;
  ttl: number;
}

export interface Socket extends Station {
  port: number;
}

export interface TcpHeader {
  flags: number;
  seq: number;
  ack: number;
}

export function station(mac: string, ip: string, ttl = 64): Station {
  const address = parseAddress(ip);
  if (!address) throw new Error(`"${ip}" is not an address`);
  return { mac: hex(mac.replaceAll(':', '')), ip: address, ttl };
}

export function socket({ mac, ip, ttl }: Station, port: number): Socket {
  return { mac, ip, ttl, port };
}

/** RFC 1071. */
function checksum(bytes: Uint8Array, start: number, end: number, initial = 0): number {
  let sum = initial;
  for (let at = start; at < end; at += 2) sum += (bytes[at] << 8) | (at + 1 < end ? bytes[at + 1] : 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}

/**
 * Writes Ethernet frames into one buffer. Each method returns the frame's length; the frame lasts until the next call.
 *
 * A `size` beyond the payload's own length stands for bulk data: the rest is whatever the buffer holds, and the
 * transport checksum stays 0, as it does under checksum offload.
 */
export class FrameWriter {
  readonly bytes = Buffer.alloc(MAX_FRAME_BYTES);
  private readonly view = new DataView(this.bytes.buffer);
  private ipId = 0;

  tcp(from: Socket, to: Socket, header: TcpHeader, payload: Uint8Array = EMPTY, size = payload.length): number {
    const { view } = this;
    const at = this.ip(from, to, TCP, TCP_BYTES + size);
    view.setUint16(at, from.port);
    view.setUint16(at + 2, to.port);
    view.setUint32(at + 4, header.seq);
    view.setUint32(at + 8, header.ack);
    view.setUint16(at + 12, ((TCP_BYTES / 4) << 12) | header.flags);
    view.setUint16(at + 14, 64_240); // window
    view.setUint32(at + 16, 0); // checksum and urgent pointer
    this.bytes.set(payload, at + TCP_BYTES);
    if (size === payload.length) view.setUint16(at + 16, this.transportChecksum(from, TCP, at, TCP_BYTES + size));
    return this.padded(at + TCP_BYTES + size);
  }

  udp(from: Socket, to: Socket, payload: Uint8Array, size = payload.length): number {
    const { view } = this;
    const at = this.ip(from, to, UDP, UDP_BYTES + size);
    view.setUint16(at, from.port);
    view.setUint16(at + 2, to.port);
    view.setUint16(at + 4, UDP_BYTES + size);
    view.setUint16(at + 6, 0); // checksum
    this.bytes.set(payload, at + UDP_BYTES);
    if (size === payload.length) {
      view.setUint16(at + 6, this.transportChecksum(from, UDP, at, UDP_BYTES + size) || 0xffff);
    }
    return this.padded(at + UDP_BYTES + size);
  }

  /** An ICMP echo over IPv4. */
  echo(from: Station, to: Station, reply: boolean, id: number, sequence: number): number {
    const message = join([reply ? 0 : 8, 0, 0, 0], u16(id), u16(sequence), zeros(56));
    message.writeUInt16BE(checksum(message, 0, message.length), 2);
    const at = this.ip(from, to, ICMP, message.length);
    this.bytes.set(message, at);
    return at + message.length;
  }

  arp(from: Station, to: Station, reply: boolean): number {
    const header = join(
      reply ? to.mac : hex('ffffffffffff'),
      from.mac,
      hex('0806 0001 0800 06 04'),
      u16(reply ? 2 : 1),
    );
    const frame = join(header, from.mac, from.ip, reply ? to.mac : zeros(6), to.ip);
    this.bytes.set(frame);
    return this.padded(frame.length);
  }

  /** Writes the Ethernet and IP headers, and returns where the transport header goes. */
  private ip(from: Station, to: Station, protocol: number, length: number): number {
    const { bytes, view } = this;
    const at = ETHERNET_BYTES;
    bytes.set(to.mac, 0);
    bytes.set(from.mac, 6);
    if (from.ip.length === 16) {
      view.setUint16(12, 0x86dd);
      view.setUint32(at, 0x60000000);
      view.setUint16(at + 4, length);
      view.setUint16(at + 6, (protocol << 8) | from.ttl);
      bytes.set(from.ip, at + 8);
      bytes.set(to.ip, at + 24);
      return at + IPV6_BYTES;
    }
    view.setUint16(12, 0x0800);
    view.setUint16(at, 0x4500);
    view.setUint16(at + 2, IPV4_BYTES + length);
    view.setUint16(at + 4, (this.ipId = (this.ipId + 1) & 0xffff));
    view.setUint16(at + 6, 0x4000); // don't fragment
    view.setUint16(at + 8, (from.ttl << 8) | protocol);
    view.setUint16(at + 10, 0);
    bytes.set(from.ip, at + 12);
    bytes.set(to.ip, at + 16);
    view.setUint16(at + 10, checksum(bytes, at, at + IPV4_BYTES));
    return at + IPV4_BYTES;
  }

  /** Both addresses lie just before the transport header, so one run of bytes covers the pseudo-header too. */
  private transportChecksum(from: Station, protocol: number, at: number, length: number): number {
    return checksum(this.bytes, at - 2 * from.ip.length, at + length, protocol + length);
  }

  private padded(length: number): number {
    for (let at = length; at < MIN_FRAME_BYTES; at++) this.bytes[at] = 0;
    return Math.max(length, MIN_FRAME_BYTES);
  }
}
