// TLS over TCP (RFC 8446, section 5): finds the handshake messages in each direction's first records.
import { uint16 } from '../../../../../libs/net/integers.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { type StreamReader, StreamStart } from './assembly.js';
import { CHANGED, MORE, SENDER_IS_CLIENT, type Session, usesPort } from './session.js';
import { Handshake } from './tls/handshake.js';

export const Content = { CHANGE_CIPHER_SPEC: 20, HANDSHAKE: 22, APPLICATION_DATA: 23 } as const;
const RECORD_HEADER = 5;
const MAX_RECORD_BYTES = 2 ** 14 + 2048;
const MAX_TLS_PACKETS = 32;
/** Each packet has the records before it joined again, so their number is bounded. */
const MAX_HANDSHAKE_RECORDS = 64;
const DNS_OVER_TLS_PORT = 853;

/** Mail over implicit TLS (RFC 8314) and FTPS look like any other TLS, and go by their own names. */
const PROTOCOL_BY_PORT = new Map([
  [465, 'SMTPS'],
  [587, 'SMTPS'],
  [990, 'FTPS'],
  [993, 'IMAPS'],
  [995, 'POPS'],
]);

export function isTlsRecord(data: Buffer, at: number, end: number): boolean {
  if (at + RECORD_HEADER > end || data[at] < Content.CHANGE_CIPHER_SPEC || data[at] > Content.APPLICATION_DATA) {
    return false;
  }
  const length = uint16(data, at + 3);
  return data[at + 1] === 3 && data[at + 2] <= 4 && length > 0 && length <= MAX_RECORD_BYTES;
}

/** A ClientHello in SSL 2's framing, which old clients use to offer later versions too (RFC 5246, E.2). */
function isSsl2Hello(data: Buffer, at: number, end: number): boolean {
  if (at + 11 > end || data[at] < 0x80 || data[at + 2] !== 1) return false;
  const length = uint16(data, at) & 0x7fff;
  const version = uint16(data, at + 3);
  const lists = uint16(data, at + 5) + uint16(data, at + 7) + uint16(data, at + 9);
  return (version === 2 || version >> 8 === 3) && length === 9 + lists && at + 2 + length === end;
}

export class TlsSession implements Session, StreamReader {
  readonly maxPackets = MAX_TLS_PACKETS;
  private readonly handshake: Handshake;
  private readonly streams = [new StreamStart(), new StreamStart()];

  constructor(readonly findings: Findings) {
    this.handshake = new Handshake(findings, 't');
  }

  get heldBytes(): number {
    return this.streams[0].heldBytes + this.streams[1].heldBytes;
  }

  feed(packet: PacketView, direction: number): number {
    const { data, payloadStart: start, payloadEnd: end } = packet;
    const { handshake } = this;
    const stream = this.streams[direction];
    if (stream.done) return MORE;
    if (!stream.started && !isTlsRecord(data, start, end)) {
      if (!isSsl2Hello(data, start, end)) return MORE;
      handshake.setOfferedVersion(uint16(data, start + 3));
      stream.done = true;
      return MORE | CHANGED | SENDER_IS_CLIENT;
    }
    handshake.time = packet.time;
    handshake.role = 0;
    if (!stream.feed(packet, this)) return MORE;
    return (stream.done && this.streams[1 - direction].done ? 0 : MORE) | CHANGED | handshake.role;
  }

  /** Joins the leading handshake records, since a message may span several. */
  read(data: Buffer, at: number, end: number, isLast: boolean): boolean {
    if (data[at] !== Content.HANDSHAKE) return true;
    const first = at + RECORD_HEADER;
    at = first + uint16(data, at + 3);
    if (this.handshake.readMessages(data, first, Math.min(at, end), isLast && at >= end)) return true;
    if (at + RECORD_HEADER > end) return false;

    const pieces = [data.subarray(first, at)];
    while (isTlsRecord(data, at, end) && data[at] === Content.HANDSHAKE && pieces.length < MAX_HANDSHAKE_RECORDS) {
      const body = at + RECORD_HEADER;
      at = body + uint16(data, at + 3);
      pieces.push(data.subarray(body, Math.min(at, end)));
    }
    if (pieces.length === 1) return true;
    const isOver = at + RECORD_HEADER <= end;
    const messages = Buffer.concat(pieces);
    return this.handshake.readMessages(messages, 0, messages.length, isLast || isOver) || isOver;
  }
}

export function openTls(packet: PacketView): Session | null {
  const { data, payloadStart: start, payloadEnd: end } = packet;
  if (!isTlsRecord(data, start, end) && !isSsl2Hello(data, start, end)) return null;
  const findings = new Findings(PROTOCOL_BY_PORT.get(Math.min(packet.sourcePort, packet.destinationPort)) ?? 'TLS');
  if (usesPort(packet, DNS_OVER_TLS_PORT)) findings.setApp('DoH_DoT');
  return new TlsSession(findings);
}
