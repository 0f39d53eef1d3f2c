import { isIcmpReply } from '../../../../libs/net/icmp.js';
import { senderLooksLikeServer } from '../../../../libs/net/service-ports.js';
import { Proto } from '../decode/ip.js';
import type { Packet } from '../decode/packet.js';

const IPV4_MULTICAST_NIBBLE = 0xe;
const IPV4_BROADCAST = -1;
const IPV6_MULTICAST_BYTE = 0xff;

/** The packet starts with an ICMP type and code. */
export function hasIcmpHeader(packet: Packet): boolean {
  const isIcmp = packet.proto === Proto.ICMP || packet.proto === Proto.ICMPV6;
  return isIcmp && !packet.isLaterFragment && packet.payloadStart + 2 <= packet.payloadEnd;
}

function isSentToGroup(packet: Packet): boolean {
  if (packet.ipVersion === 6) return packet.data[packet.destinationAt] === IPV6_MULTICAST_BYTE;
  return packet.destinationWord >>> 28 === IPV4_MULTICAST_NIBBLE || packet.destinationWord === IPV4_BROADCAST;
}

/** The roles that a flow starts with, until its content or a handshake says better. */
export function isSentByServer(packet: Packet): boolean {
  if (hasIcmpHeader(packet)) return isIcmpReply(packet.proto, packet.data[packet.payloadStart]);
  return !isSentToGroup(packet) && senderLooksLikeServer(packet.sourcePort, packet.destinationPort);
}
