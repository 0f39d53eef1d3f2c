export const IpProtocol = { ICMP: 1, TCP: 6, UDP: 17, ICMPV6: 58, SCTP: 132 } as const;

const NAMES = new Map([
  [0, 'IP'],
  [1, 'ICMP'],
  [2, 'IGMP'],
  [6, 'TCP'],
  [17, 'UDP'],
  [47, 'GRE'],
  [50, 'ESP'],
  [51, 'AH'],
  [58, 'IPv6-ICMP'],
  [89, 'OSPF'],
  [103, 'PIM'],
  [112, 'VRRP'],
  [132, 'SCTP'],
]);

/** The usual name of an IP protocol, or its number as text. */
export function ipProtocolName(proto: number): string {
  return NAMES.get(proto) ?? String(proto);
}

export function ipProtocolNumber(name: string): number | undefined {
  const wanted = name.toUpperCase();
  return [...NAMES].find(([, known]) => known.toUpperCase() === wanted)?.[0];
}
