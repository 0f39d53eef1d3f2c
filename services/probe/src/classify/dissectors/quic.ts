// QUIC (RFC 9000, section 17; RFC 9369): the long header, and the ClientHello inside the Initial packets.
import { uint32 } from '../../../../../libs/net/integers.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { Assembly } from './assembly.js';
import { Cursor } from './quic/cursor.js';
import { InitialKeys } from './quic/initial-keys.js';
import { hasRejection, readTaggedHello } from './quic/tagged-hello.js';
import { type QuicVersion, quicVersion } from './quic/versions.js';
import {
  CHANGED,
  MORE,
  SENDER_IS_CLIENT,
  SENDER_IS_SERVER,
  type Session,
  SettledSession,
  usesPort,
} from './session.js';
import { Handshake } from './tls/handshake.js';

const LONG_HEADER_FLAG = 0x80;
const VERSION_AT = 1;
const CONNECTION_ID_AT = 5;
const MAX_CONNECTION_ID = 20;
const MIN_PACKET_BYTES = 21;
const MIN_REJECTION_BYTES = 256;
/** Google's header up to Q043: flags for a version and an 8-byte connection id, the id, the version. */
const PublicHeader = { FLAGS_MASK: 0xc9, FLAGS: 0x09, SERVER_FLAGS: 0x0c, VERSION_AT: 9 } as const;
const Frame = { PADDING: 0, PING: 1, ACK: 2, ACK_ECN: 3, CRYPTO: 6, GOOGLE_CRYPTO: 8 } as const;

const MAX_QUIC_PACKETS = 12;
/** Each costs a key derivation, which is the dearest step of all classification. */
const MAX_KEY_ATTEMPTS = 3;
const DNS_OVER_QUIC_PORT = 853;

function versionAt(data: Buffer, start: number, end: number): QuicVersion | undefined {
  if (start + MIN_PACKET_BYTES > end) return undefined;
  if (data[start] & LONG_HEADER_FLAG) {
    const version = quicVersion(uint32(data, start + VERSION_AT));
    return version?.hasPackedIdLengths || data[start + CONNECTION_ID_AT] <= MAX_CONNECTION_ID ? version : undefined;
  }
  if ((data[start] & PublicHeader.FLAGS_MASK) !== PublicHeader.FLAGS) return undefined;
  const version = quicVersion(uint32(data, start + PublicHeader.VERSION_AT));
  return version?.isTagged ? version : undefined;
}

function skipAck(frames: Cursor, hasEcnCounts: boolean): void {
  // The largest number and the delay; then the count of ranges after the first.
  frames.integer();
  frames.integer();
  const fields = 2 * frames.integer() + 1 + (hasEcnCounts ? 3 : 0);
  for (let field = 0; field < fields && !frames.isOverrun; field++) frames.integer();
}

class QuicSession implements Session {
  readonly maxPackets = MAX_QUIC_PACKETS;
  readonly findings = new Findings('QUIC');
  private readonly hello = new Assembly();
  private keys: InitialKeys | null = null;
  private keyAttempts = 0;
  /** The direction whose packets the keys open. */
  private client = -1;

  get heldBytes(): number {
    return this.hello.data.length;
  }

  feed({ data, payloadStart: start, payloadEnd: end }: PacketView, direction: number): number {
    const { findings, hello } = this;
    const version = versionAt(data, start, end);
    // A short header means that the handshake is over.
    if (!version) return data[start] & LONG_HEADER_FLAG || hello.length > 0 ? MORE : 0;
    if (this.client === 1 - direction) return MORE;
    findings.setExtra('QUIC version', version.name);
    if (version.salt === null) {
      return CHANGED | (version.isTagged && readTaggedHello(findings, data, start, end) ? SENDER_IS_CLIENT : MORE);
    }
    const before = hello.length;
    // One datagram may hold several packets.
    for (let at = start; at >= 0 && versionAt(data, at, end) === version;) {
      at = this.readInitial(version, version.salt, new Cursor(data, at, end), direction);
    }
    if (hello.length === before) return MORE | CHANGED;
    const isDone = version.isTagged
      ? readTaggedHello(findings, hello.data, 0, hello.length)
      : new Handshake(findings, 'q').readMessages(hello.data, 0, hello.length, false);
    return (isDone ? 0 : MORE) | CHANGED | SENDER_IS_CLIENT;
  }

  /** Returns where the packet ends, or -1 if it is no Initial of the client's. */
  private readInitial(version: QuicVersion, salt: Buffer, header: Cursor, direction: number): number {
    const { data } = header;
    const start = header.skip(CONNECTION_ID_AT);
    if (((data[start] >> 4) & 0x03) !== version.initialType) return -1;
    const idLength = header.byte();
    const idAt = header.skip(idLength);
    // The source id and the token.
    header.skip(header.byte());
    header.skip(header.integer());
    const numberAt = header.skip(header.integer());
    if (header.isOverrun) return -1;

    // Later packets may go to the server's own id, but keep the first keys unless it asked for a retry.
    let frames = this.keys?.open(data, start, numberAt, header.at) ?? null;
    if (frames === null && this.keyAttempts++ < MAX_KEY_ATTEMPTS) {
      const keys = new InitialKeys(salt, version.labelPrefix, data.subarray(idAt, idAt + idLength));
      frames = keys.open(data, start, numberAt, header.at);
      if (frames !== null) this.keys = keys;
    }
    if (frames === null) return -1;
    this.client = direction;
    this.readFrames(new Cursor(frames, 0, frames.length));
    return header.at;
  }

  private readFrames(frames: Cursor): void {
    while (frames.at < frames.end) {
      const type = frames.byte();
      if (type === Frame.PADDING || type === Frame.PING) continue;
      if (type === Frame.ACK || type === Frame.ACK_ECN) {
        skipAck(frames, type === Frame.ACK_ECN);
        continue;
      }
      if (type !== Frame.CRYPTO && type !== Frame.GOOGLE_CRYPTO) return;
      const offset = frames.integer();
      const from = frames.skip(frames.integer());
      if (!frames.isOverrun) this.hello.add(offset, frames.data, from, frames.at);
    }
  }
}

export function openQuic(packet: PacketView): Session | null {
  const { data, payloadStart: start, payloadEnd: end } = packet;
  if (!versionAt(data, start, end)) {
    const mayReject = (data[start] & ~PublicHeader.SERVER_FLAGS) === 0 && end - start >= MIN_REJECTION_BYTES;
    return mayReject && hasRejection(data, start, end)
      ? new SettledSession(new Findings('QUIC'), SENDER_IS_SERVER)
      : null;
  }
  const session = new QuicSession();
  if (usesPort(packet, DNS_OVER_QUIC_PORT)) session.findings.setApp('DoH_DoT');
  return session;
}
