import { parseNetwork, PrefixTable } from '../net/cidr.js';
import { canonicalAddress } from '../net/ip.js';
import type { Line } from '../text/user-file.js';
import { findDomain, parseDomain } from './domains.js';
import { readList, type BadLines, type ListLine } from './list-lines.js';

/** One list of addresses, networks and domains. Each look-up gives the entry that matches, or undefined. */
export class Blocklist {
  readonly counts = { addresses: 0, networks: 0, domains: 0 };
  bad: BadLines = { count: 0, first: null };
  private readonly addresses = new Set<string>();
  private readonly networks = new PrefixTable<string>();
  private readonly domains = new Map<string, string>();

  /** `source` names the list in messages. */
  static async read(source: string, lines: Iterable<Line>): Promise<Blocklist> {
    const list = new Blocklist();
    list.bad = await readList(source, lines, 'an address, a network or a domain', (line) => list.take(line));
    Object.assign(list.counts, { addresses: list.addresses.size, domains: list.domains.size });
    return list;
  }

  findAddress(ip: string): string | undefined {
    return this.addresses.has(ip) ? ip : undefined;
  }

  findNetwork(ip: string): string | undefined {
    return this.networks.get(ip);
  }

  findDomain(name: string): string | undefined {
    return findDomain(this.domains, name);
  }

  /** What follows the entry is a remark, such as a score or a case number, unless it is more addresses or a mask. */
  private take({ words, isHostsEntry }: ListLine): boolean {
    if (isHostsEntry) return words.filter((word) => this.addDomain(word)).length > 0;
    const [first, second = ''] = words;
    if (second === '-') return false;
    if (second.startsWith('255.')) return this.addNetwork(`${first}/${second}`);
    if (!this.addNetwork(first)) return this.addDomain(first);
    for (const word of words.slice(1)) if (!this.addNetwork(word)) break;
    return true;
  }

  private addNetwork(text: string): boolean {
    const ip = canonicalAddress(text);
    if (ip) return Boolean(this.addresses.add(ip));
    const network = text.includes('/') ? parseNetwork(text) : null;
    if (!network) return false;
    if (network.bits === 8 * network.bytes.length) return this.addNetwork(text.split('/')[0]);
    this.networks.set(network, network.cidr);
    this.counts.networks++;
    return true;
  }

  private addDomain(text: string): boolean {
    const domain = parseDomain(text);
    if (domain) this.domains.set(domain, domain);
    return domain !== null;
  }
}
