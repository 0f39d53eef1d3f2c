import { addressHash } from './address-hash.js';
import type { Host } from './host.js';
import { IndexedTable } from './indexed-table.js';

const MAX_VLANS_IN_BUCKET = 8;

/** The hosts of one interface, oldest first. An address is rarely on more than two VLANs, which share its bucket. */
export class HostTable extends IndexedTable<Host> {
  /** By address and VLAN, the hosts that would crowd a bucket: a gateway or a multicast group can be on thousands. */
  private readonly overflow = new Map<string, Map<number, Host>>();

  find(ip: string, vlan: number): Host | undefined {
    const hash = addressHash(ip);
    for (let host = this.first(hash); host; host = host.nextInBucket) {
      if (host.hash === hash && host.vlan === vlan && host.ip === ip) return host;
    }
    return this.overflow.get(ip)?.get(vlan);
  }

  /** The hosts with this address, on any VLAN: the untagged one first, then the oldest. */
  withAddress(ip: string): Host[] {
    const found = [...this.inBucket(ip), ...(this.overflow.get(ip)?.values() ?? [])];
    return found.sort((a, b) => Math.sign(a.vlan) - Math.sign(b.vlan) || a.id - b.id);
  }

  override add(host: Host): void {
    super.add(host);
    const { ip, vlan } = host;
    if (vlan === 0 || this.inBucket(ip).length <= MAX_VLANS_IN_BUCKET) return;
    this.unlink(host);
    this.overflow.set(ip, (this.overflow.get(ip) ?? new Map<number, Host>()).set(vlan, host));
  }

  override remove(test: (host: Host) => boolean): Host[] {
    const removed = super.remove(test);
    for (const { ip, vlan } of this.overflow.size > 0 ? removed : []) {
      const others = this.overflow.get(ip);
      if (others?.delete(vlan) && others.size === 0) this.overflow.delete(ip);
    }
    return removed;
  }

  private inBucket(ip: string): Host[] {
    const found: Host[] = [];
    for (let host = this.first(addressHash(ip)); host; host = host.nextInBucket) if (host.ip === ip) found.push(host);
    return found;
  }
}
