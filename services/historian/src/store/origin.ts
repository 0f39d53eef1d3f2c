import type { LearntName } from '../../../../libs/flow/details.js';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import type { Geo } from '../../../../libs/geo/geo.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import type { LocalNetwork, LocalNetworks } from '../../../../libs/net/local-networks.js';
import { DnsMode } from '../../../../libs/options/table/hosts.js';
import { nameRank, type NameSource } from '../../../../libs/traffic/names.js';
import { TLS_LIKE } from '../../../../libs/wire/ntopng/to-json.js';
import { LatestNetworks } from '../intake/latest-networks.js';
import { addressKey, type AddressKey } from './values.js';

/** Protocols whose `host` is the name of the server itself. */
const NAMES_ITS_SERVER = new Set([...TLS_LIKE, 'HTTP']);

/** Each time that this many addresses have been met, those that were not among them are forgotten. */
const GENERATION_SIZE = 65_536;
const MAX_NAME_LENGTH = 255;

/** What a file's `hosts` table says about an address. */
export class Place {
  network: LocalNetwork | null = null;
  country: string | null = null;
  asn: number | null = null;
  name: string | null = null;
  nameSource: NameSource | null = null;
  /** The networks by which it was located; null if only its name is known. */
  locatedBy: LocalNetworks | null = null;

  constructor(readonly ip: string) {}
}

/** An interface whose flows are being stored, and what is known about its addresses. */
export class Origin {
  readonly networks = new LatestNetworks();
  readonly learnsDnsNames: boolean;
  /** Most addresses come again in the next file. Two generations cost less than keeping an order of use. */
  private places = new Map<AddressKey, Place>();
  private olderPlaces = new Map<AddressKey, Place>();

  constructor(
    readonly id: number,
    readonly name: string,
    private readonly geo: Geo,
    dnsMode?: number,
  ) {
    this.learnsDnsNames = dnsMode !== DnsMode.NONE;
  }

  locate(key: AddressKey, ip: string): Place {
    const place = this.placeOf(key, ip);
    const { table } = this.networks;
    if (place.locatedBy === table) return place;
    place.locatedBy = table;
    place.network = table.find(ip);
    place.country = this.geo.country(ip);
    place.asn = this.geo.asn(ip);
    return place;
  }

  learnNames({ details }: FlowRecord): void {
    if (!details?.names) return;
    for (const learnt of details.names) if (learnt.source !== 'dns' || this.learnsDnsNames) this.learn(learnt);
  }

  /** As in live traffic, a newer name replaces one from an equal or weaker source. */
  private learn({ ip, name, source }: LearntName): void {
    let place = this.places.get(addressKey(ip));
    // The text is unchecked, so its key may be that of another address.
    if (place?.ip !== ip) {
      const address = canonicalAddress(ip);
      if (!address) return;
      place = this.placeOf(addressKey(address), address);
    }
    if (name === '' || (place.name === name && place.nameSource === source)) return;
    if (nameRank(place.nameSource) > nameRank(source)) return;
    place.name = name.slice(0, MAX_NAME_LENGTH);
    place.nameSource = source;
  }

  private placeOf(key: AddressKey, ip: string): Place {
    let place = this.places.get(key);
    if (place) return place;
    place = this.olderPlaces.get(key) ?? new Place(ip);
    if (this.places.size >= GENERATION_SIZE) [this.olderPlaces, this.places] = [this.places, new Map()];
    this.places.set(key, place);
    return place;
  }
}

/** Whether the flow's `host` can name its server, for want of a better name. */
export function namesItsServer({ host, l7 }: FlowRecord): boolean {
  // The pattern spares most names the slower test.
  return host !== null && NAMES_ITS_SERVER.has(l7) && !(/\d$|:/.test(host) && canonicalAddress(host));
}
