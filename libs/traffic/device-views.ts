import type { DEVICE_SORTS, DeviceView } from '../contracts/host-queries.js';
import type { DeviceQuery, Page, Scope } from '../contracts/traffic-queries.js';
import { isPrivateMac, vendorOf } from '../geo/vendors.js';
import { networkMatcher } from '../net/cidr.js';
import { hostKey } from '../net/host-key.js';
import { formatMac, parseMac } from '../net/mac.js';
import type { Device, DeviceAddress } from './device.js';
import { Exchange, type Host } from './host.js';
import { nameRank } from './names.js';
import type { Population } from './population.js';
import { selectPage, type SortKeys } from './select-page.js';
import { twoWay } from './views.js';

/** Devices as one asker may see them. */
class DeviceReader {
  private readonly allowed: ((ip: string) => boolean) | null;

  constructor(
    private readonly population: Population,
    scope: Scope,
  ) {
    this.allowed = scope && networkMatcher(scope);
  }

  readonly keys: SortKeys<Device, (typeof DEVICE_SORTS)[number]> = {
    bytes: (device) => this.hostsOf(device).reduce((sum, host) => sum + host.bytes, 0),
    first: (device) => device.first,
    last: (device) => device.last,
    mac: (device) => device.mac,
    name: (device) => this.nameOf(device)?.toLowerCase() ?? null,
    vendor: (device) => vendorOf(device.mac)?.toLowerCase() ?? null,
    os: (device) => device.os,
  };

  /** One without an address belongs to no network that a scope could allow. */
  isVisible(device: Device): boolean {
    return !this.allowed || this.addressesOf(device).length > 0;
  }

  mentions(device: Device, text: string): boolean {
    const facts = [formatMac(device.mac), this.nameOf(device), vendorOf(device.mac), device.os];
    const addresses = this.addressesOf(device).map(({ ip, vlan }) => hostKey(ip, vlan));
    return [...facts, ...addresses].some((fact) => fact?.toLowerCase().includes(text));
  }

  view(device: Device): DeviceView {
    const { mac, os, router, first, last, ethertypes } = device;
    const hosts = this.hostsOf(device);
    const sum = new Exchange();
    for (const host of hosts) sum.add(host.sentPackets, host.sentBytes, host.receivedPackets, host.receivedBytes);
    const addresses = this.addressesOf(device).map(({ ip, vlan, first, last }) => {
      const inMemory = this.population.hosts.find(ip, vlan) !== undefined;
      return { key: hostKey(ip, vlan), ip, vlan, first, last, inMemory };
    });
    return {
      ...{ mac: formatMac(mac) ?? '', name: this.nameOf(device), vendor: vendorOf(mac), privateMac: isPrivateMac(mac) },
      ...{ os, router, first, last, addresses: addresses.sort((a, b) => b.last - a.last), ethertypes },
      ...{ ...twoWay(sum), bytes: sum.sentBytes + sum.receivedBytes },
    };
  }

  private addressesOf({ addresses }: Device): DeviceAddress[] {
    return addresses.filter(({ ip }) => this.allowed?.(ip) ?? true);
  }

  /** An address that has since been leased to another machine counts for that one. */
  private hostsOf(device: Device): Host[] {
    return this.addressesOf(device)
      .flatMap(({ ip, vlan }) => this.population.hosts.find(ip, vlan) ?? [])
      .filter(({ mac }) => mac === 0 || mac === device.mac);
  }

  private nameOf(device: Device): string | null {
    const [best] = this.hostsOf(device).sort((a, b) => nameRank(b.nameSource) - nameRank(a.nameSource));
    return best?.nameSource === 'label' ? best.name : (device.name ?? best?.name ?? null);
  }
}

export function listDevices(population: Population, query: DeviceQuery, scope: Scope): Page<DeviceView> {
  const reader = new DeviceReader(population, scope);
  const typed = query.text?.trim() ?? '';
  const text = formatMac(parseMac(typed)) ?? typed.toLowerCase();
  const test = (device: Device): boolean => reader.isVisible(device) && (text === '' || reader.mentions(device, text));
  const { total, items } = selectPage(population.devices.all(), test, reader.keys, query);
  return { total, items: items.map((device) => reader.view(device)) };
}
