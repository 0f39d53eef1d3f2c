import { addressHash } from './address-hash.js';
import type { Host } from './host.js';
import { IndexedTable } from './indexed-table.js';

/** The hosts of one interface, oldest first. An address is rarely on more than two VLANs, which share its bucket. */
export class HostTable extends IndexedTable<Host> {
  find(ip: string, vlan: number): Host | undefined {
    const hash = addressHash(ip);
    for (let host = this.first(hash); host; host = host.nextInBucket) {
      if (host.hash === hash && host.vlan === vlan && host.ip === ip) return host;
    }
    return undefined;
  }

  /** The hosts with this address, on any VLAN: the untagged one first, then the oldest. */
  withAddress(ip: string): Host[] {
    const found: Host[] = [];
    for (let host = this.first(addressHash(ip)); host; host = host.nextInBucket) if (host.ip === ip) found.push(host);
    return found.sort((a, b) => Math.sign(a.vlan) - Math.sign(b.vlan) || a.id - b.id);
  }
}
