import { IpProtocol } from './ip-protocols.js';

type Exchange = readonly [request: number, reply: number];

/** Echo, timestamp, information, router and address mask messages. */
const ICMP_EXCHANGES: Exchange[] = [
  [8, 0],
  [13, 14],
  [15, 16],
  [10, 9],
  [17, 18],
];

/** Echo, multicast listener, router, neighbour, node information and home agent messages. */
const ICMPV6_EXCHANGES: Exchange[] = [
  [128, 129],
  [130, 131],
  [133, 134],
  [135, 136],
  [139, 140],
  [144, 145],
];

/** The request and reply types of the exchange that a message type belongs to, if any. */
export function icmpExchange(proto: number, type: number): Exchange | undefined {
  for (const exchange of proto === IpProtocol.ICMPV6 ? ICMPV6_EXCHANGES : ICMP_EXCHANGES) {
    if (exchange[0] === type || exchange[1] === type) return exchange;
  }
  return undefined;
}

/** A flow's server sends the replies; its client sends every other message. */
export function isIcmpReply(proto: number, type: number): boolean {
  return icmpExchange(proto, type)?.[1] === type;
}
