import type { Geo } from '../geo/geo.js';
import { GroupIndex } from '../groups/group-index.js';
import { isGroupAddress } from '../net/ip.js';
import { LocalNetworks } from '../net/local-networks.js';
import { DeviceTable } from './device-table.js';
import type { Flow } from './flow.js';
import { FlowTable } from './flow-table.js';
import { Host } from './host.js';
import { HostTable } from './host-table.js';
import { NameBook, type NameSource } from './names.js';
import type { TrafficObserver } from './observer.js';

/** A full table sheds this share at once, which spreads the cost of finding the oldest over many insertions. */
const EVICTED_SHARE = 1 / 8;
/** The age at which a larger table is cut is taken from a sample of this size. */
const SAMPLED_FOR_EVICTION = 8192;
/** A flow that has ended stays on show this long, or a short one could never be clicked. */
const ENDED_FLOW_SECONDS = 15;

export interface Limits {
  maxFlows: number;
  maxHosts: number;
}

/** Seconds. */
export interface IdleTimes {
  flow: number;
  localHost: number;
  remoteHost: number;
}

/** A test that passes the `count` least recently touched of `items`, or about that many, when called once for each. */
function oldest(items: readonly { touched: number }[], count: number): (item: { touched: number }) => boolean {
  const stride = Math.ceil(items.length / SAMPLED_FOR_EVICTION) || 1;
  const times = new Float64Array(Math.floor(items.length / stride));
  for (let at = 0; at < times.length; at++) times[at] = items[Math.floor((at + Math.random()) * stride)].touched;
  const cutoff = times.sort()[Math.min(Math.ceil(count / stride), times.length) - 1];
  let ties = count - times.indexOf(cutoff) * stride;
  return ({ touched }) => touched < cutoff || (touched === cutoff && ties-- > 0);
}

/** Which hosts and flows an interface holds: their arrival, naming, expiry and eviction. */
export class Population {
  readonly hosts = new HostTable();
  readonly flows = new FlowTable();
  readonly observers: TrafficObserver[] = [];
  readonly devices = new DeviceTable(this.hosts, this.observers);
  /** Removed before their time, to stay within the limits. */
  readonly evicted = { flows: 0, hosts: 0 };
  localNetworks = new LocalNetworks([]);
  private readonly names = new NameBook();
  private groups = new GroupIndex([]);
  private nextHostId = 0;

  constructor(
    readonly limits: Limits,
    private readonly geo: Geo,
  ) {}

  hostAt(ip: string, vlan: number): Host {
    const known = this.hosts.find(ip, vlan);
    if (known) return known;
    const host = new Host(this.nextHostId++, ip, vlan, this.geo);
    host.network = this.localNetworks.find(ip);
    host.groups = this.groups.groupsOf(ip);
    this.name(host);
    this.hosts.add(host);
    for (const observer of this.observers) observer.hostAdded?.(host);
    return host;
  }

  setLocalNetworks(networks: LocalNetworks): void {
    this.localNetworks = networks;
    for (const host of this.hosts.all) host.network = networks.find(host.ip);
  }

  setGroups(groups: GroupIndex): void {
    if (groups === this.groups) return;
    this.groups = groups;
    for (const host of this.hosts.all) host.groups = groups.groupsOf(host.ip);
  }

  /** Null takes the host off the lists. */
  listHost(host: Host, listing: string | null): void {
    const isNews = host.listing === null && listing !== null;
    host.listing = listing;
    if (isNews) for (const observer of this.observers) observer.hostListed?.(host);
  }

  listFlow(flow: Flow, listing: string | null): void {
    const isNews = flow.listing === null && listing !== null;
    flow.listing = listing;
    if (isNews) for (const observer of this.observers) observer.flowListed?.(flow);
  }

  learnName(ip: string, name: string, source: NameSource): void {
    if (isGroupAddress(ip) || !this.names.learn(ip, name, source)) return;
    for (const host of this.hosts.withAddress(ip)) this.name(host);
  }

  setLabels(labels: ReadonlyMap<string, string>): void {
    for (const ip of this.names.setLabels(labels)) for (const host of this.hosts.withAddress(ip)) this.name(host);
  }

  /** Evicts until one more flow between these addresses fits. It may remove their hosts, so look those up after. */
  makeRoom(clientIp: string, serverIp: string, vlan: number): void {
    const { maxFlows, maxHosts } = this.limits;
    if (this.flows.all.length >= maxFlows) this.evictFlows();
    if (this.hosts.all.length + 2 <= maxHosts) return;
    const missing = Number(!this.hosts.find(clientIp, vlan)) + Number(!this.hosts.find(serverIp, vlan));
    if (this.hosts.all.length + missing > maxHosts) this.evictHosts(Math.max(2, Math.ceil(maxHosts * EVICTED_SHARE)));
  }

  expire(now: number, idle: IdleTimes): void {
    const endedIdle = Math.min(idle.flow, ENDED_FLOW_SECONDS);
    this.removeFlows((flow) => now - flow.touched > (flow.ended ? endedIdle : idle.flow));
    this.removeHosts(
      (host) =>
        host.activeFlows === 0 &&
        now - host.touched > (host.network ? idle.localHost : idle.remoteHost) &&
        !this.observers.some((observer) => observer.keepsHost?.(host)),
    );
  }

  private name(host: Host): void {
    const known = this.names.get(host.ip);
    host.name = known?.name ?? null;
    host.nameSource = known?.source ?? null;
  }

  private evictFlows(): void {
    const { all } = this.flows;
    this.evicted.flows += this.removeFlows(oldest(all, Math.ceil(all.length * EVICTED_SHARE)));
  }

  /** A host leaves only after its flows, so flows are evicted until enough hosts are free. */
  private evictHosts(count: number): void {
    const freeHosts = (): Host[] => this.hosts.all.filter((host) => host.activeFlows === 0);
    let free = freeHosts();
    for (; free.length < Math.max(2, count / 2) && this.flows.all.length > 0; free = freeHosts()) this.evictFlows();
    const isOld = oldest(free, count);
    this.evicted.hosts += this.removeHosts((host) => host.activeFlows === 0 && isOld(host));
  }

  private removeFlows(test: (flow: Flow) => boolean): number {
    const removed = this.flows.remove(test);
    for (const { client, server } of removed) {
      client.host.activeAsClient--;
      server.host.activeAsServer--;
    }
    return removed.length;
  }

  private removeHosts(test: (host: Host) => boolean): number {
    const removed = this.hosts.remove(test);
    if (removed.length > 0) for (const observer of this.observers) observer.hostsRemoved?.(removed);
    return removed.length;
  }
}
