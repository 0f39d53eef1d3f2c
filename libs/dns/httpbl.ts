// Project Honey Pot's http:BL, which answers 127.DAYS.THREAT.KINDS for a listed address.

/** By bit, from the lowest. With none set, the address is a search engine's. */
const KINDS = ['suspicious', 'harvester', 'comment spammer'];

export function httpblName(key: string, ipv4: string): string {
  return `${key}.${ipv4.split('.').reverse().join('.')}.dnsbl.httpbl.org`;
}

/** Null for a search engine, and for what is no answer of the service, such as a resolver's advertising page. */
export function describeHttpbl(answer: string): string | null {
  const [days, threat, bits = 0] = /^127\.(\d+)\.(\d+)\.(\d+)$/.exec(answer)?.slice(1).map(Number) ?? [];
  if (bits === 0) return null;
  const kinds = KINDS.filter((_, bit) => bits & (1 << bit)).join(', ') || `type ${bits}`;
  const seen = days === 0 ? 'today' : `${days} ${days === 1 ? 'day' : 'days'} ago`;
  return `http:BL: ${kinds}; threat ${threat} of 255; seen ${seen}`;
}
