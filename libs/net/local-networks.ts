import { parseNetwork, PrefixTable } from './cidr.js';
import { isGroupAddress } from './ip.js';

export interface LocalNetwork {
  cidr: string;
  name: string | null;
}

export const PRIVATE_RANGES = [
  '10.0.0.0/8',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '169.254.0.0/16',
  'fc00::/7',
  'fe80::/10',
];
const LOOPBACK = ['127.0.0.0/8', '::1/128'];

/** Reads `-m`: networks apart by commas or semicolons, each optionally followed by `=name`. */
export function parseLocalNetworks(text: string): LocalNetwork[] {
  return text
    .split(/[,;]/)
    .filter((entry) => entry.trim() !== '')
    .map((entry) => {
      const [address, ...name] = entry.split('=');
      const network = parseNetwork(address);
      if (!network) throw new Error(`"${address.trim()}" is not a network; write it like 192.168.1.0/24 or fd00::/8`);
      return { cidr: network.cidr, name: name.join('=').trim() || null };
    });
}

/** What counts as local on an interface: `-m` if given, else the private ranges and its own networks. */
export function effectiveLocalNetworks(configured: LocalNetwork[] | null, own: readonly string[]): LocalNetwork[] {
  const unnamed = (cidr: string): LocalNetwork => ({ cidr, name: null });
  const ownCidrs = own.flatMap((address) => parseNetwork(address)?.cidr ?? []);
  return [...LOOPBACK.map(unnamed), ...(configured ?? [...new Set([...PRIVATE_RANGES, ...ownCidrs])].map(unnamed))];
}

export class LocalNetworks {
  private readonly table = new PrefixTable<LocalNetwork>();

  constructor(readonly list: readonly LocalNetwork[]) {
    for (const entry of list) {
      const network = parseNetwork(entry.cidr);
      if (network) this.table.set(network, entry);
    }
  }

  /** The most specific local network of an address, or null for a remote one. Multicast is never local. */
  find(ip: string): LocalNetwork | null {
    const network = this.table.get(ip);
    return network && !isGroupAddress(ip) ? network : null;
  }
}
