// WireGuard's messages (the protocol paper, 5.4): a little-endian type word, and fixed sizes for the handshake.
import { uint24 } from '../../../../../libs/net/integers.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { SENDER_IS_CLIENT, SENDER_IS_SERVER, type Session, SettledSession } from './session.js';

const Type = { INITIATION: 1, RESPONSE: 2, TRANSPORT: 4 } as const;
const INITIATION_BYTES = 148;
const RESPONSE_BYTES = 92;
/** The header and the authentication tag of a keep-alive. */
const MIN_TRANSPORT_BYTES = 32;

export const Transport = { RECEIVER: 4, COUNTER: 8, HEADER: 16 } as const;

function typeOf({ data, payloadStart: start, payloadEnd: end }: PacketView): number {
  return start + Transport.HEADER <= end && uint24(data, start + 1) === 0 ? data[start] : 0;
}

/** Too plain to believe alone: it takes a run of them with one receiver and a rising counter. */
export function looksLikeWireGuardTransport(packet: PacketView): boolean {
  return typeOf(packet) === Type.TRANSPORT && packet.payloadLength >= MIN_TRANSPORT_BYTES;
}

export function openWireGuard(packet: PacketView): Session | null {
  const type = typeOf(packet);
  const isInitiation = type === Type.INITIATION && packet.payloadLength === INITIATION_BYTES;
  if (!isInitiation && (type !== Type.RESPONSE || packet.payloadLength !== RESPONSE_BYTES)) return null;
  return new SettledSession(new Findings('WireGuard'), isInitiation ? SENDER_IS_CLIENT : SENDER_IS_SERVER);
}
