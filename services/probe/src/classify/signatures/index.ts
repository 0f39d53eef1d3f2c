import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import type { PacketView } from '../classifier.js';
import { SIGNATURES } from './catalogue.js';
import { ipProtocolMatches } from './ip-protocols.js';
import { Matcher } from './matcher.js';
import { Payload } from './payload.js';
import { TCP, UDP, type SignatureMatch } from './signature.js';

export type { Role, SignatureMatch } from './signature.js';

const payload = new Payload();
const byIpProtocol = ipProtocolMatches();
// Built on first use, so that a process that meets no such packet pays nothing.
let tcp: Matcher | undefined;
let udp: Matcher | undefined;

function matcherFor(transport: number): Matcher {
  return new Matcher(SIGNATURES.filter((signature) => signature.over & transport));
}

/**
 * Names the protocol of one packet, keeping no state and allocating nothing. The caller counts matches up to
 * `confirmations`. `payloadIndex` is the number of packets with a payload that the flow had before this one.
 */
export function matchSignature(packet: PacketView, payloadIndex: number): SignatureMatch | null {
  const { proto } = packet;
  if (proto !== IpProtocol.TCP && proto !== IpProtocol.UDP) return byIpProtocol[proto];
  if (packet.payloadEnd <= packet.payloadStart) return null;
  payload.pointAt(packet, payloadIndex);
  const matcher = proto === IpProtocol.TCP ? (tcp ??= matcherFor(TCP)) : (udp ??= matcherFor(UDP));
  return matcher.match(payload);
}
