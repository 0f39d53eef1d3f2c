import { ADDRESS_WORDS, Role, UNSTATED, type Observation } from '../../../../libs/exports/observation.js';
import { TcpFlag } from '../../../../libs/flow/record.js';
import { isIcmpReply } from '../../../../libs/net/icmp.js';
import { IpProtocol } from '../../../../libs/net/ip-protocols.js';
import { senderLooksLikeServer } from '../../../../libs/net/service-ports.js';

const { SYN, ACK } = TcpFlag;

/** Routers put an ICMP message's type and code in a port. Both directions must have the same ports to be joined. */
export function moveIcmpFromPorts(seen: Observation): void {
  if (seen.proto !== IpProtocol.ICMP && seen.proto !== IpProtocol.ICMPV6) return;
  if (seen.icmp === UNSTATED) seen.icmp = seen.destinationPort || seen.sourcePort;
  seen.sourcePort = seen.destinationPort = 0;
}

/**
 * The source's role, where the record proves it. A record's flags are those of all its packets together, and both
 * ends of a connection send SYN and ACK; so only a SYN without ACK, or a lone SYN-ACK, shows the handshake.
 */
export function provenRole(seen: Observation, statedPackets: number): Role {
  if (seen.sourceRole !== Role.UNKNOWN || seen.proto !== IpProtocol.TCP) return seen.sourceRole;
  const flags = seen.tcpFlags & (SYN | ACK);
  if (flags === SYN) return Role.CLIENT;
  if ((seen.reverseTcpFlags & (SYN | ACK)) === SYN) return Role.SERVER;
  return flags === (SYN | ACK) && statedPackets === 1 && seen.reversePackets === 0 ? Role.SERVER : Role.UNKNOWN;
}

function isSentToGroup({ ipVersion, addresses }: Observation): boolean {
  const word = addresses[ADDRESS_WORDS];
  return ipVersion === 6 ? word >>> 24 === 0xff : word >>> 28 === 0xe || word === -1;
}

/** The same guess that a captured flow starts with. */
export function sourceLooksLikeServer(seen: Observation): boolean {
  if (seen.icmp !== UNSTATED) return isIcmpReply(seen.proto, seen.icmp >> 8);
  return !isSentToGroup(seen) && senderLooksLikeServer(seen.sourcePort, seen.destinationPort);
}
