import type { HostAddress, SavedHosts } from '../../../../libs/redis/saved-hosts.js';
import type { Host } from '../../../../libs/traffic/host.js';
import type { TrafficModel } from '../../../../libs/traffic/model.js';
import type { TrafficObserver } from '../../../../libs/traffic/observer.js';
import { addSaved, parseSavedHost, savedJson, type SavedHost } from '../../../../libs/traffic/saved-host.js';

/** A host in memory is saved this often if it has moved, which bounds what a killed collector loses. */
export const SAVE_EVERY_MS = 10_000;
/** In one command, so that neither Redis nor intake is held up for long. */
const HOSTS_AT_ONCE = 128;
/** Of each kind of work in one round. */
const READS_PER_ROUND = 4096;
const LEAVERS_PER_ROUND = 1024;
/** A busy host takes 0.2 ms to save, so this keeps saving within 3% of the time that intake could use. */
const STAYERS_PER_ROUND = 32;

export interface KeptInterface {
  model: TrafficModel;
  /** Names this reading of a capture file; null for live traffic. */
  reading: string | null;
}

function* batchesOf<Item>(items: Iterable<Item>, most: number): Generator<Item[]> {
  const taken: Item[] = [];
  for (const item of items) if (taken.push(item) >= most) break;
  for (let at = 0; at < taken.length; at += HOSTS_AT_ONCE) yield taken.slice(at, at + HOSTS_AT_ONCE);
}

/**
 * Saves an interface's local hosts and restores those that return. Traffic never waits for Redis: a host counts from
 * zero, and its saved counters are added when they arrive. It is not saved before that, which would replace them.
 */
export class HostKeeper implements TrafficObserver {
  readonly counts = { restored: 0, dropped: 0 };
  private readonly unrestored = new Set<Host>();
  /** Out of memory and not yet saved, by key. */
  private readonly leavers = new Map<string, Host>();
  /** The hosts in memory that are kept, and each one's latest save. */
  private readonly stayers = new Map<Host, { bytes: number; at: number }>();

  constructor(
    private readonly target: KeptInterface,
    private readonly store: SavedHosts,
  ) {}

  hostAdded(host: Host): void {
    if (!host.network && !this.target.model.systemAddresses.has(host.ip)) return;
    // Most files are read long before a save is due, and should not be slowed by one.
    this.stayers.set(host, { bytes: 0, at: this.target.reading === null ? -Infinity : performance.now() });
    const earlier = this.leavers.size > 0 ? this.leavers.get(host.key) : undefined;
    if (!earlier || this.unrestored.delete(earlier)) this.unrestored.add(host);
    if (!earlier) return;
    this.leavers.delete(host.key);
    this.restore(host, JSON.stringify(this.jsonOf(earlier)));
  }

  hostsRemoved(hosts: readonly Host[]): void {
    for (const host of hosts) {
      if (!this.stayers.delete(host)) continue;
      if (this.leavers.size < this.store.maxHosts) this.leavers.set(host.key, host);
      else {
        this.unrestored.delete(host);
        this.counts.dropped++;
      }
    }
  }

  /** A bounded share of the work. `savesStayers` is false once nothing can be lost. Calls must not overlap. */
  async round(savesStayers: boolean): Promise<void> {
    await this.restoreNew(READS_PER_ROUND);
    await this.saveLeavers(LEAVERS_PER_ROUND);
    if (savesStayers) await this.saveStayers(STAYERS_PER_ROUND, performance.now() - SAVE_EVERY_MS);
  }

  async saveAll(): Promise<void> {
    await this.restoreNew(Infinity);
    await this.saveLeavers(Infinity);
    await this.saveStayers(this.store.maxHosts, Infinity);
  }

  async find(address: HostAddress): Promise<SavedHost | null> {
    const [json] = await this.store.read([address]);
    return parseSavedHost(json, this.target.reading);
  }

  /** Puts a saved host back in memory, and says whether it is there. */
  async bringBack({ ip, vlan }: HostAddress): Promise<boolean> {
    const { model } = this.target;
    const { population } = model;
    const saved = await this.find({ ip, vlan });
    const isThere = population.hosts.find(ip, vlan) !== undefined;
    if (isThere || !saved) return isThere;
    population.makeRoom(ip, ip, vlan);
    const host = population.hostAt(ip, vlan);
    if (this.unrestored.delete(host) || !this.stayers.has(host)) addSaved(host, saved, population);
    host.touched = model.time;
    // What ntopng saved has no times.
    if (host.first === Infinity) host.first = host.last = model.time;
    return true;
  }

  private jsonOf(host: Host): object {
    return savedJson(host, this.target.model, this.target.reading);
  }

  private restore(host: Host, json: string | null): void {
    const saved = parseSavedHost(json, this.target.reading);
    if (!saved) return;
    addSaved(host, saved, this.target.model.population);
    this.counts.restored++;
  }

  private async restoreNew(most: number): Promise<void> {
    for (const hosts of batchesOf(this.unrestored, most)) {
      const found = await this.store.read(hosts);
      hosts.forEach((host, at) => this.unrestored.delete(host) && this.restore(host, found[at]));
    }
  }

  private async save(hosts: readonly Host[]): Promise<void> {
    const pushedOut = await this.store.write(hosts.map((host) => [host, this.jsonOf(host)]));
    this.counts.dropped += pushedOut;
  }

  private async saveLeavers(most: number): Promise<void> {
    const isLeaver = (host: Host): boolean => this.leavers.get(host.key) === host && !this.unrestored.has(host);
    for (const batch of batchesOf(this.leavers.values(), most)) {
      const hosts = batch.filter(isLeaver);
      await this.save(hosts);
      for (const host of hosts.filter(isLeaver)) this.leavers.delete(host.key);
    }
  }

  private *dueStayers(savedBefore: number): Generator<Host> {
    for (const [host, { bytes, at }] of this.stayers) {
      if (at < savedBefore && bytes !== host.bytes && !this.unrestored.has(host)) yield host;
    }
  }

  private async saveStayers(most: number, savedBefore: number): Promise<void> {
    for (const batch of batchesOf(this.dueStayers(savedBefore), most)) {
      const hosts = batch.filter((host) => this.stayers.has(host));
      const marks = hosts.map(({ bytes }) => ({ bytes, at: performance.now() }));
      await this.save(hosts);
      // To the back, so that each gets its turn when more are due than a round takes.
      hosts.forEach((host, at) => this.stayers.delete(host) && this.stayers.set(host, marks[at]));
    }
  }
}
