import type { FlowRecord } from '../../../../libs/flow/record.js';
import type { Geo } from '../../../../libs/geo/geo.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import { LocalNetworks, type LocalNetwork } from '../../../../libs/net/local-networks.js';
import { NameBook } from '../../../../libs/traffic/names.js';
import { TLS_LIKE } from '../../../../libs/wire/ntopng/to-json.js';

/** Protocols whose `host` is the name of the server itself. */
const NAMES_ITS_SERVER = new Set([...TLS_LIKE, 'HTTP']);

/** An interface whose flows are being stored, and what is known about its addresses. */
export class Origin {
  readonly names = new NameBook();
  localNetworks = new LocalNetworks([]);
  /** `localNetworks` as JSON. */
  networksJson = '[]';

  constructor(
    readonly id: number,
    readonly name: string,
    readonly geo: Geo,
  ) {}

  setLocalNetworks(list: readonly LocalNetwork[]): void {
    const json = JSON.stringify(list);
    if (json === this.networksJson) return;
    this.networksJson = json;
    this.localNetworks = new LocalNetworks(list);
  }

  learnNames({ details }: FlowRecord): void {
    if (!details?.names) return;
    for (const { ip, name, source } of details.names) {
      const address = canonicalAddress(ip);
      if (address) this.names.learn(address, name, source);
    }
  }
}

/** The name to give a flow's server if it has no better one. */
export function requestedName({ host, l7 }: FlowRecord): string | null {
  return host !== null && NAMES_ITS_SERVER.has(l7) && !canonicalAddress(host) ? host : null;
}
