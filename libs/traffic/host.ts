import type { HostFacts } from '../contracts/facts.js';
import type { DnsCounts } from '../contracts/traffic-views.js';
import { newSizes } from '../flow/counters.js';
import type { Geo, Location } from '../geo/geo.js';
import { vendorOf } from '../geo/vendors.js';
import { NO_GROUPS } from '../groups/group-index.js';
import { hostKey } from '../net/host-key.js';
import { IpProtocol } from '../net/ip-protocols.js';
import type { LocalNetwork } from '../net/local-networks.js';
import type { Mac } from '../net/mac.js';
import { addressHash } from './address-hash.js';
import { Contacts } from './contacts.js';
import type { NameSource } from './names.js';
import { blockOf, reachOf } from './routing.js';

/** The most peers remembered in each role; the oldest gives way. */
const MAX_LOCAL_CONTACTS = 64;
const MAX_REMOTE_CONTACTS = 16;

export type Transport = 'tcp' | 'udp' | 'icmp' | 'other';

export function transportOf(proto: number): Transport {
  if (proto === IpProtocol.TCP) return 'tcp';
  if (proto === IpProtocol.UDP) return 'udp';
  return proto === IpProtocol.ICMP || proto === IpProtocol.ICMPV6 ? 'icmp' : 'other';
}

export class Exchange {
  sentPackets = 0;
  sentBytes = 0;
  receivedPackets = 0;
  receivedBytes = 0;

  add(sentPackets: number, sentBytes: number, receivedPackets: number, receivedBytes: number): void {
    this.sentPackets += sentPackets;
    this.sentBytes += sentBytes;
    this.receivedPackets += receivedPackets;
    this.receivedBytes += receivedBytes;
  }
}

/** What a host moved in one application over one transport. Both breakdowns are sums of these. */
export class Usage extends Exchange {
  constructor(
    readonly application: string,
    readonly transport: Transport,
    readonly next: Usage | null,
  ) {
    super();
  }
}

/** An address on a VLAN. Rarely used parts are made on demand, since most hosts are remote and short-lived. */
export class Host implements HostFacts {
  readonly hash: number = 0;
  nextInBucket: Host | null = null;

  sentPackets = 0;
  sentBytes = 0;
  receivedPackets = 0;
  receivedBytes = 0;
  /** Per second, as of the model's last tick. */
  sentRate = 0;
  receivedRate = 0;
  packetRate = 0;

  first = Infinity;
  last = -Infinity;
  /** The model's clock at the last update; drives expiry. */
  touched = 0;
  /** Kept by libs/activity/recent-seconds.ts. */
  latestSecond = 0;
  recentSeconds = 0;

  name: string | null = null;
  nameSource: NameSource | null = null;
  network: LocalNetwork | null = null;
  /** Unknown for a remote host, and for a local one behind a router. */
  mac: Mac = 0;
  os: string | null = null;
  /** An `OsEvidence`. */
  osEvidence = 0;
  /** That of the latest flow that asked this server for a name. */
  category: string | null = null;
  groups = NO_GROUPS;
  /** Why a blocklist or http:BL lists it. Set it through `Population.listHost`. */
  listing: string | null = null;

  activeAsClient = 0;
  activeAsServer = 0;
  totalAsClient = 0;
  totalAsServer = 0;
  retransmissions = 0;
  outOfOrder = 0;

  usages: Usage | null = null;
  sentSizes = newSizes();
  receivedSizes = newSizes();
  dns: { sent: DnsCounts; received: DnsCounts } | null = null;
  servers: Contacts | null = null;
  clients: Contacts | null = null;

  private knownCountry: string | null | undefined = undefined;
  private knownAsn: number | null | undefined = undefined;
  private knownLocation: Location | null | undefined = undefined;
  private knownReach: number | undefined = undefined;
  private knownBlock: number | string | undefined = undefined;

  constructor(
    /** Unique in its table, and rises with each new host. */
    readonly id: number,
    readonly ip: string,
    readonly vlan: number,
    readonly geo: Geo,
  ) {
    this.hash = addressHash(ip);
  }

  get key(): string {
    return hostKey(this.ip, this.vlan);
  }

  get country(): string | null {
    return this.knownCountry === undefined ? (this.knownCountry = this.geo.country(this.ip)) : this.knownCountry;
  }

  get asn(): number | null {
    return this.knownAsn === undefined ? (this.knownAsn = this.geo.asn(this.ip)) : this.knownAsn;
  }

  get location(): Location | null {
    return this.knownLocation === undefined ? (this.knownLocation = this.geo.location(this.ip)) : this.knownLocation;
  }

  get block(): number | string {
    return (this.knownBlock ??= blockOf(this.ip));
  }

  get reach(): number {
    return (this.knownReach ??= reachOf(this.ip));
  }

  get vendor(): string | null {
    return vendorOf(this.mac);
  }

  get bytes(): number {
    return this.sentBytes + this.receivedBytes;
  }

  get packets(): number {
    return this.sentPackets + this.receivedPackets;
  }

  get activeFlows(): number {
    return this.activeAsClient + this.activeAsServer;
  }

  /** The list is as long as the interface's applications allow, and usually under five. */
  usageOf(application: string, transport: Transport): Usage {
    for (let usage = this.usages; usage; usage = usage.next) {
      if (usage.application === application && usage.transport === transport) return usage;
    }
    return (this.usages = new Usage(application, transport, this.usages));
  }

  usedApplications(): Usage[] {
    const used: Usage[] = [];
    for (let usage = this.usages; usage; usage = usage.next)
      if (usage.sentBytes + usage.receivedBytes > 0) used.push(usage);
    return used;
  }

  applicationNames(): string[] {
    return this.usedApplications().map((usage) => usage.application);
  }

  /** `change` is 1 for a new flow, and -1 to take one back whose roles proved to be the other way round. */
  countContact(role: 'servers' | 'clients', peer: Pick<Host, 'ip' | 'hash'>, change: number): void {
    const contacts = role === 'servers' ? (this.servers ??= new Contacts()) : (this.clients ??= new Contacts());
    contacts.count(peer.ip, peer.hash, change, this.network ? MAX_LOCAL_CONTACTS : MAX_REMOTE_CONTACTS);
  }
}
