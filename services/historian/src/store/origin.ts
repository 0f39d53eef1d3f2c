import type { FlowRecord } from '../../../../libs/flow/record.js';
import type { Geo } from '../../../../libs/geo/geo.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import type { LocalNetwork } from '../../../../libs/net/local-networks.js';
import { DnsMode } from '../../../../libs/options/table/hosts.js';
import { NameBook } from '../../../../libs/traffic/names.js';
import { TLS_LIKE } from '../../../../libs/wire/ntopng/to-json.js';
import { LatestNetworks } from '../intake/latest-networks.js';
import { storeAddress, type StoredAddress } from './values.js';

/** Protocols whose `host` is the name of the server itself. */
const NAMES_ITS_SERVER = new Set([...TLS_LIKE, 'HTTP']);

/** When this many addresses are remembered, all are forgotten. */
const MAX_PLACES = 65_536;

/** What a file's `hosts` table says about where an address is. */
export interface Place {
  address: StoredAddress;
  network: LocalNetwork | null;
  country: string | null;
  asn: number | null;
}

/** An interface whose flows are being stored, and what is known about its addresses. */
export class Origin {
  readonly names = new NameBook();
  /** Most addresses come again in the next file. */
  private readonly places = new Map<string, Place>();
  readonly networks = new LatestNetworks();
  readonly learnsDnsNames: boolean;

  constructor(
    readonly id: number,
    readonly name: string,
    private readonly geo: Geo,
    dnsMode?: number,
  ) {
    this.learnsDnsNames = dnsMode !== DnsMode.NONE;
  }

  setLocalNetworks(list: readonly LocalNetwork[]): void {
    const before = this.networks.table;
    if (this.networks.of(list) !== before) this.places.clear();
  }

  placeOf(ip: string): Place {
    const { places, networks, geo } = this;
    let place = places.get(ip);
    if (place) return place;
    if (places.size >= MAX_PLACES) places.clear();
    place = { address: storeAddress(ip), network: networks.table.find(ip), country: geo.country(ip), asn: geo.asn(ip) };
    places.set(ip, place);
    return place;
  }

  learnNames({ details }: FlowRecord): void {
    if (!details?.names) return;
    for (const { ip, name, source } of details.names) {
      const address = this.places.has(ip) ? ip : canonicalAddress(ip);
      if (address && (source !== 'dns' || this.learnsDnsNames)) this.names.learn(address, name, source);
    }
  }
}

/** Whether the flow's `host` can name its server, for want of a better name. */
export function namesItsServer({ host, l7 }: FlowRecord): boolean {
  // The pattern spares most names the slower test.
  return host !== null && NAMES_ITS_SERVER.has(l7) && !(/\d$|:/.test(host) && canonicalAddress(host));
}
