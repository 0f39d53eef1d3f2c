import { vendorOf } from '../../../../libs/geo/vendors.js';
import { formatMac } from '../../../../libs/net/mac.js';
import type { Device } from '../../../../libs/traffic/device.js';
import type { Host } from '../../../../libs/traffic/host.js';
import type { TrafficObserver } from '../../../../libs/traffic/observer.js';
import type { Population } from '../../../../libs/traffic/population.js';
import { MAX_OPEN_OF_A_KIND, type AlertBook } from './alert-book.js';
import type { Finding } from './finding.js';
import { listedHostFinding } from './flow-findings.js';

/** What the model learns apart from its records: new devices, and listings of hosts whose flows it already has. */
export class News implements TrafficObserver {
  private devices: Device[] = [];
  private readonly lateListed = new Set<Host>();

  constructor(
    private readonly book: AlertBook,
    private readonly population: Population,
  ) {}

  /** It waits for the end of the round, which often brings the device's address and name. */
  deviceAdded(device: Device): void {
    if (this.devices.length < MAX_OPEN_OF_A_KIND) this.devices.push(device);
    else this.book.counts.dropped++;
  }

  hostListed(host: Host): void {
    if (host.activeFlows > 0) this.lateListed.add(host);
  }

  judge(): void {
    for (const finding of this.devices.map((device) => this.deviceFinding(device))) {
      this.book.report(finding);
      // It is an event, with no cause that could last.
      this.book.close(finding);
    }
    this.devices = [];
    if (this.lateListed.size === 0) return;
    for (const flow of this.population.flows.all) {
      for (const { host } of [flow.client, flow.server]) {
        if (host.listing !== null && this.lateListed.has(host)) this.book.report(listedHostFinding(flow, flow, host));
      }
    }
    this.lateListed.clear();
  }

  private deviceFinding({ mac, name, addresses, first }: Device): Finding {
    const [host] = addresses.flatMap(({ ip, vlan }) => this.population.hosts.find(ip, vlan) ?? []);
    const text = formatMac(mac) ?? '';
    return {
      type: 'new-device',
      level: 'info',
      cause: text,
      host,
      ...{ first, last: first, quiet: 0 },
      describe() {
        const known = [name, vendorOf(mac), host?.key].filter(Boolean).join(', ');
        return { message: `${text}${known && ` (${known})`} was seen for the first time`, flowFilter: `mac ${text}` };
      },
    };
  }
}
