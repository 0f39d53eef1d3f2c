import { lookup, Resolver } from 'node:dns/promises';
import { isIPv4 } from 'node:net';
import type { DiscoveryName } from '../../../../libs/options/discovery-name.js';
import { codeOf, messageOf } from '../../../../libs/runtime/errors.js';

/** Each takes a socket, and libzmq allows a process 1023. */
export const MAX_PROBES = 1000;

/** The server has answered that the name has no address, as for a Service without pods. */
const NO_ADDRESS = new Set(['ENOTFOUND', 'ENODATA']);

async function orNone(addresses: Promise<string[]>): Promise<string[]> {
  try {
    return await addresses;
  } catch (error) {
    if (NO_ADDRESS.has(codeOf(error) ?? '')) return [];
    throw error;
  }
}

/** The probes behind one name, as DNS last gave them. */
export class ProbeFinder {
  /** Null while look-ups fail, and before the first. */
  endpoints: string[] | null = null;
  problem: string | null = null;
  private readonly resolver: Resolver | null = null;

  /** Without `servers` it asks as the machine does, with its search domains and hosts file. */
  constructor(
    private readonly name: DiscoveryName,
    servers: readonly string[] | null,
  ) {
    if (!servers) return;
    this.resolver = new Resolver({ timeout: 2000, tries: 2 });
    this.resolver.setServers(servers);
  }

  async lookUp(): Promise<void> {
    const { host, port } = this.name;
    try {
      const addresses = [...new Set(await this.addresses(host))].sort();
      this.endpoints = addresses.slice(0, MAX_PROBES).map((ip) => `tcp://${isIPv4(ip) ? ip : `[${ip}]`}:${port}`);
      if (addresses.length === 0) this.problem = `${host} has no address, so no probe is found`;
      else if (addresses.length <= MAX_PROBES) this.problem = null;
      else this.problem = `${host} has ${addresses.length} addresses, and only ${MAX_PROBES} are read`;
    } catch (error) {
      this.endpoints = null;
      this.problem = `cannot look up ${host} (${codeOf(error) ?? messageOf(error)}); the known probes are kept`;
    }
  }

  close(): void {
    this.resolver?.cancel();
  }

  /** Of one family, so that a probe with an address in each is read once. */
  private async addresses(host: string): Promise<string[]> {
    const { resolver } = this;
    if (resolver) {
      const v4 = await orNone(resolver.resolve4(host));
      return v4.length > 0 ? v4 : orNone(resolver.resolve6(host));
    }
    const all = await orNone(lookup(host, { all: true }).then((found) => found.map(({ address }) => address)));
    return all.some((ip) => isIPv4(ip)) ? all.filter((ip) => isIPv4(ip)) : all;
  }
}
