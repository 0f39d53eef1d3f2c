// DTLS (RFC 6347, 4.1 and 4.2): records in datagrams, and handshake messages in fragments.
import { uint16, uint24 } from '../../../../../libs/net/integers.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { Assembly } from './assembly.js';
import { CHANGED, MORE, type Session } from './session.js';
import { Content } from './tls.js';
import { Handshake, Message, Step } from './tls/handshake.js';

const Record = { VERSION: 1, EPOCH: 3, LENGTH: 11, HEADER: 13 } as const;
const Fragment = { TYPE: 0, MESSAGE_LENGTH: 1, OFFSET: 6, LENGTH: 9, HEADER: 12 } as const;
/** 1.0, 1.2, and the draft that Cisco's VPN still speaks. */
const VERSIONS = [0xfeff, 0xfefd, 0x0100];
const MAX_DTLS_PACKETS = 24;

export function isDtls(data: Buffer, start: number, end: number, wireLength: number): boolean {
  if (start + Record.HEADER > end || data[start] < Content.CHANGE_CIPHER_SPEC) return false;
  if (data[start] > Content.APPLICATION_DATA || !VERSIONS.includes(uint16(data, start + Record.VERSION))) return false;
  const length = uint16(data, start + Record.LENGTH);
  return data[start + Record.EPOCH] === 0 && length > 0 && Record.HEADER + length <= wireLength;
}

export class DtlsSession implements Session {
  readonly maxPackets = MAX_DTLS_PACKETS;
  private readonly handshake: Handshake;
  /** The one fragmented message that is being put together, and its type. */
  private assembly: Assembly | null = null;
  private assembledType = 0;
  private server = -1;
  private isDone = false;

  constructor(readonly findings: Findings) {
    this.handshake = new Handshake(findings, 'd');
  }

  get heldBytes(): number {
    return this.assembly?.data.length ?? 0;
  }

  feed(packet: PacketView, direction: number): number {
    return this.readDatagram(packet.data, packet.payloadStart, packet.payloadEnd, direction, packet.time);
  }

  readDatagram(data: Buffer, at: number, end: number, direction: number, time: number): number {
    this.handshake.time = time;
    this.handshake.role = 0;
    while (!this.isDone && isDtls(data, at, end, Infinity)) {
      const body = at + Record.HEADER;
      const next = body + uint16(data, at + Record.LENGTH);
      // Every epoch after the first is encrypted.
      if (uint16(data, at + Record.EPOCH) > 0) this.isDone = true;
      else if (data[at] === Content.HANDSHAKE) this.readFragments(data, body, Math.min(end, next), direction);
      at = next;
    }
    return (this.isDone ? 0 : MORE) | CHANGED | this.handshake.role;
  }

  private readFragments(data: Buffer, at: number, end: number, direction: number): void {
    while (!this.isDone && at + Fragment.HEADER <= end) {
      const type = data[at + Fragment.TYPE];
      const body = at + Fragment.HEADER;
      const next = body + uint24(data, at + Fragment.LENGTH);
      if (type === Message.SERVER_HELLO) this.server = direction;
      const isServerChain = type === Message.CERTIFICATE && direction === this.server;
      if (isServerChain || type === Message.CLIENT_HELLO || type === Message.SERVER_HELLO) {
        const step = this.readFragment(type, data, at, Math.min(end, next));
        this.isDone = step === Step.DONE && type !== Message.CLIENT_HELLO;
      }
      at = next;
    }
  }

  private readFragment(type: number, data: Buffer, at: number, end: number): Step {
    const body = at + Fragment.HEADER;
    const length = uint24(data, at + Fragment.MESSAGE_LENGTH);
    const offset = uint24(data, at + Fragment.OFFSET);
    if (offset === 0 && end - body === length) return this.handshake.readMessage(type, data, body, end, true, true);
    if (this.assembly === null || this.assembledType !== type) this.assembly = new Assembly();
    this.assembledType = type;
    const { assembly } = this;
    if (!assembly.add(offset, data, body, end)) return Step.WAIT;
    const known = Math.min(length, assembly.length);
    if (known === length) this.assembly = null;
    return this.handshake.readMessage(type, assembly.data, 0, known, known === length, false);
  }
}

export function openDtls({ data, payloadStart, payloadEnd, payloadLength }: PacketView): Session | null {
  return isDtls(data, payloadStart, payloadEnd, payloadLength) ? new DtlsSession(new Findings('DTLS')) : null;
}
