import type { Host } from './host.js';

/** The hosts of one interface, oldest first. */
export class HostTable {
  private hosts: Host[] = [];
  private readonly untagged = new Map<string, Host>();
  /** An address is rarely on more than one or two VLANs. */
  private readonly tagged = new Map<string, Host[]>();

  get all(): readonly Host[] {
    return this.hosts;
  }

  find(ip: string, vlan: number): Host | undefined {
    if (vlan === 0) return this.untagged.get(ip);
    const candidates = this.tagged.get(ip);
    if (candidates) for (const host of candidates) if (host.vlan === vlan) return host;
    return undefined;
  }

  /** The hosts with this address, on any VLAN; the untagged one first. */
  withAddress(ip: string): Host[] {
    const untagged = this.untagged.get(ip);
    return [...(untagged ? [untagged] : []), ...(this.tagged.get(ip) ?? [])];
  }

  /** The place in `all` of the first host whose id is at least `id`. */
  indexFrom(id: number): number {
    let low = 0;
    let high = this.hosts.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.hosts[middle].id < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  add(host: Host): void {
    this.hosts.push(host);
    if (host.vlan === 0) this.untagged.set(host.ip, host);
    else this.tagged.set(host.ip, [...(this.tagged.get(host.ip) ?? []), host]);
  }

  /** Removes in one pass, and returns what it removed. */
  remove(test: (host: Host) => boolean): Host[] {
    const removed: Host[] = [];
    this.hosts = this.hosts.filter((host) => !(test(host) && removed.push(host)));
    for (const host of removed) this.unindex(host);
    return removed;
  }

  private unindex(host: Host): void {
    if (host.vlan === 0) {
      this.untagged.delete(host.ip);
      return;
    }
    const others = (this.tagged.get(host.ip) ?? []).filter((other) => other !== host);
    if (others.length > 0) this.tagged.set(host.ip, others);
    else this.tagged.delete(host.ip);
  }
}
