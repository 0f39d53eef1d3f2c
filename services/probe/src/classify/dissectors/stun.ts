// STUN (RFC 8489, and RFC 3489 before it) and TURN (RFC 8656), with the call that follows on the same ports.
import { uint16, uint32 } from '../../../../../libs/net/integers.js';
import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { text } from './bytes.js';
import type { CallEndpoints } from './call-endpoints.js';
import { DtlsSession, isDtls } from './dtls.js';
import { looksLikeRtp } from './rtp.js';
import { CHANGED, MORE, SENDER_IS_CLIENT, type Session } from './session.js';

const Header = { TYPE: 0, LENGTH: 2, COOKIE: 4, SIZE: 20 } as const;
const Attribute = { DATA: 0x0013, REALM: 0x0014, HEADER: 4 } as const;
const MAGIC_COOKIE = 0x2112a442;
const CLASS_BITS = 0x0110;
const Method = { BINDING: 1, ALLOCATE: 3, LAST_CLASSIC: 4 } as const;
/** ICE over TCP puts a length before each message (RFC 4571). */
const TCP_FRAMING = 2;
const CHANNEL_HEADER = 4;
/** Time for ICE's first checks. A flow that has shown no media by then goes by the name STUN. */
const MAX_STUN_PACKETS = 7;

/** Attributes that only one vendor's calls carry. Microsoft's are in MS-TURN and MS-ICE2. */
const APP_BY_ATTRIBUTE = new Map([
  ...[0x8008, 0x8050, 0x8054, 0x8055, 0x8070, 0x8095].map((type) => [type, 'Skype_TeamsCall'] as const),
  ...[0x4000, 0x4001, 0x4002, 0x4003, 0x4004, 0x4007].map((type) => [type, 'WhatsAppCall'] as const),
  ...[0x0101, 0x0103].map((type) => [type, 'Zoom'] as const),
  [0xff03, 'GoogleCall'],
]);

const APP_BY_REALM: [part: string, app: string][] = [
  ['google.com', 'GoogleCall'],
  ['facebook', 'FacebookVoip'],
  ['whatsapp', 'WhatsAppCall'],
  ['signal.org', 'SignalVoip'],
  ['whispersystems.org', 'SignalVoip'],
  ['telegram', 'TelegramVoip'],
  ['rtcmedia', 'Skype_TeamsCall'],
  ['viber', 'ViberVoip'],
];

/** Without the cookie, the attributes must fill the message exactly. */
function isClassic(data: Buffer, start: number, end: number): boolean {
  const method = uint16(data, start + Header.TYPE) & ~CLASS_BITS;
  if (method < Method.BINDING || method > Method.LAST_CLASSIC) return false;
  let at = start + Header.SIZE;
  if (at === end) return uint16(data, start + Header.TYPE) === Method.BINDING && uint32(data, end - 4) !== 0;
  while (at + Attribute.HEADER <= end && uint16(data, at) !== 0)
    at += Attribute.HEADER + ((uint16(data, at + 2) + 3) & ~3);
  return at === end;
}

function isMessage(data: Buffer, start: number, end: number, wireEnd: number): boolean {
  if (start + Header.SIZE > end || data[start] >> 6 !== 0) return false;
  const messageEnd = start + Header.SIZE + uint16(data, start + Header.LENGTH);
  if (uint32(data, start + Header.COOKIE) === MAGIC_COOKIE) return messageEnd <= wireEnd;
  return messageEnd === end && isClassic(data, start, end);
}

/** Where the packet's STUN message starts, or -1. */
function messageStart({ data, proto, payloadStart: start, payloadEnd: end, payloadLength }: PacketView): number {
  if (isMessage(data, start, end, start + payloadLength)) return start;
  const framed = start + TCP_FRAMING;
  return proto === IpProtocol.TCP && isMessage(data, framed, end, start + payloadLength) ? framed : -1;
}

class StunSession implements Session {
  readonly findings = new Findings('STUN');
  private dtls: DtlsSession | null = null;

  constructor(private readonly calls: CallEndpoints) {}

  get maxPackets(): number {
    return this.dtls?.maxPackets ?? MAX_STUN_PACKETS;
  }

  get heldBytes(): number {
    return this.dtls?.heldBytes ?? 0;
  }

  feed(packet: PacketView, direction: number): number {
    const { findings, calls } = this;
    const before = findings.app;
    const result = this.read(packet, direction);
    if (findings.app !== before && findings.app !== null) calls.remember(packet, findings.app);
    const inherited = findings.app === null ? calls.recall(packet) : null;
    if (inherited !== null) findings.setApp(inherited);
    return findings.app === before ? result : result | CHANGED;
  }

  private read(packet: PacketView, direction: number): number {
    const { data, payloadStart: start, payloadEnd: end } = packet;
    const message = messageStart(packet);
    if (message >= 0) return this.readMessage(packet, message, direction);
    // A TURN channel's number starts with the bits 01.
    if (data[start] >> 6 === 1) return this.readMedia(packet, start + CHANNEL_HEADER, end, direction);
    if (packet.proto === IpProtocol.TCP) return this.readMedia(packet, start + TCP_FRAMING, end, direction);
    if (this.dtls !== null || !looksLikeRtp(packet)) return this.readMedia(packet, start, end, direction);
    // Calling services encrypt their media, with keys that were agreed elsewhere.
    this.findings.setProtocol(this.findings.app === null ? 'RTP' : 'SRTP');
    return CHANGED;
  }

  private readMessage(packet: PacketView, start: number, direction: number): number {
    const { data } = packet;
    const { findings } = this;
    const end = Math.min(packet.payloadEnd, start + Header.SIZE + uint16(data, start + Header.LENGTH));
    let result = MORE | (uint16(data, start + Header.TYPE) === Method.ALLOCATE ? SENDER_IS_CLIENT : 0);
    for (let at = start + Header.SIZE; at + Attribute.HEADER <= end;) {
      const type = uint16(data, at);
      const value = at + Attribute.HEADER;
      const valueEnd = Math.min(end, value + uint16(data, at + 2));
      at = value + ((uint16(data, at + 2) + 3) & ~3);
      if (type === Attribute.DATA) result |= this.readMedia(packet, value, valueEnd, direction);
      else if (type === Attribute.REALM) result |= this.readRealm(data, value, valueEnd);
      else if (findings.app === null && APP_BY_ATTRIBUTE.has(type)) findings.setApp(APP_BY_ATTRIBUTE.get(type)!);
    }
    return result;
  }

  private readRealm(data: Buffer, start: number, end: number): number {
    const { findings } = this;
    if (start === end || findings.details?.extra) return 0;
    const realm = text(data, start, end);
    findings.setExtra('STUN realm', realm);
    const app = APP_BY_REALM.find(([part]) => realm.includes(part))?.[1];
    if (app !== undefined) findings.setApp(app);
    return CHANGED;
  }

  private readMedia({ data, time }: PacketView, start: number, end: number, direction: number): number {
    if (!isDtls(data, start, end, Infinity)) return MORE;
    this.findings.setProtocol('DTLS');
    this.dtls ??= new DtlsSession(this.findings);
    // Either peer of a call may take DTLS's part of client.
    return this.dtls.readDatagram(data, start, end, direction, time) & (MORE | CHANGED);
  }
}

export function openStun(packet: PacketView, calls: CallEndpoints): Session | null {
  return messageStart(packet) < 0 ? null : new StunSession(calls);
}
