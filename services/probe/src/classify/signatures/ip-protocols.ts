// Protocols that the IP header itself names (IANA, Assigned Internet Protocol Numbers).
import type { SignatureMatch } from './signature.js';

export const IP_PROTOCOL_NAMES: Readonly<Record<number, string>> = {
  1: 'ICMP',
  2: 'IGMP',
  4: 'IP_in_IP',
  8: 'EGP',
  41: 'IP_in_IP',
  47: 'GRE',
  50: 'IPSec',
  51: 'IPSec',
  58: 'ICMPV6',
  89: 'OSPF',
  103: 'IP_PIM',
  112: 'VRRP',
  113: 'PGM',
  132: 'SCTP',
};

/** A match or null for each protocol number. */
export function ipProtocolMatches(): (SignatureMatch | null)[] {
  return Array.from({ length: 0x100 }, (_, proto) => {
    const l7 = IP_PROTOCOL_NAMES[proto];
    return l7 ? { l7, app: null, role: null, confirmations: 1 } : null;
  });
}
