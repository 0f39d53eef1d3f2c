import type { NonIpTotals } from '../flow/batch.js';
import type { FlowDetails } from '../flow/details.js';
import { canonicalAddress, isGroupAddress } from '../net/ip.js';
import { isGroupMac, parseMac, type Mac } from '../net/mac.js';
import { addAddress, addEthertype, addressOf, newDevice, widen, type Device, type DeviceAddress } from './device.js';
import type { Host } from './host.js';
import type { HostTable } from './host-table.js';
import type { TrafficObserver } from './observer.js';
import { OsEvidence, osOfDhcpVendor } from './os-hints.js';
import { carriesOthers, isOnLink, isUnspecified } from './routing.js';

export const MAX_DEVICES = 16_384;
/** A full table sheds this many at once, the longest silent first. */
const EVICTED_AT_ONCE = MAX_DEVICES / 8;

interface Span {
  first: number;
  last: number;
}

/** The machines on an interface's link. They outlast their hosts: only a full table or a user removes one. */
export class DeviceTable {
  evicted = 0;
  private readonly byMac = new Map<Mac, Device>();

  constructor(
    private readonly hosts: HostTable,
    private readonly observers: readonly TrafficObserver[],
  ) {}

  get size(): number {
    return this.byMac.size;
  }

  all(): Device[] {
    return [...this.byMac.values()];
  }

  find(mac: Mac): Device | undefined {
    return this.byMac.get(mac);
  }

  /** Puts back a stored device, of which observers do not hear. */
  restore(device: Device): void {
    if (this.byMac.size < MAX_DEVICES) this.byMac.set(device.mac, device);
  }

  forget(mac: Mac): boolean {
    return this.byMac.delete(mac);
  }

  /** `sender` has sent frames to `peer` from `mac`. Runs for each record. */
  sawSender(mac: Mac, sender: Host, peer: Host, span: Span, isNewFlow: boolean): void {
    const { first, last } = span;
    const known = this.byMac.get(mac);
    if (known?.router && !sender.network && sender.block !== peer.block) return widen(known, first, last);
    const device = known ?? this.create(mac, first, last);
    if (!device) return;
    widen(device, first, last);
    const address = addressOf(device, sender.ip, sender.vlan);
    if (address) widen(address, first, last);
    const used = address ?? this.takeUp(device, sender, peer, span);
    if (used && !used.onLink && (isNewFlow || !address)) this.weigh(device, used, sender, peer);
    if (used && (used.onLink || !device.router)) describe(device, sender);
    if (!known) this.announce(device, sender);
  }

  sawNonIp([mac, , ethertype]: NonIpTotals, time: number): void {
    const known = this.byMac.get(mac);
    const device = known ?? this.create(mac, time, time);
    if (!device) return;
    widen(device, time, time);
    addEthertype(device, ethertype);
    if (!known) this.announce(device, null);
  }

  /** DHCP names its client by MAC, before that has an address. A client behind a relay is no device of this link. */
  sawDhcp({ dhcp, names }: FlowDetails, vlan: number): void {
    const { mac = '', address = '', hostName, vendorClass } = dhcp ?? {};
    const device = this.byMac.get(parseMac(mac));
    if (!device) return;
    device.name = hostName || device.name;
    device.os = (vendorClass && osOfDhcpVendor(vendorClass)) || device.os;
    const ip = canonicalAddress(address);
    if (!ip || isUnspecified(ip)) return;
    const used = addressOf(device, ip, vlan);
    if (used) used.onLink = true;
    // An address that has been given no name may only have been wished for, or offered.
    else if (names?.some((learnt) => learnt.ip === address)) {
      addAddress(device, { ip, vlan, first: device.last, last: device.last, onLink: true });
    }
  }

  /** Adds the sender's address to the device, unless it cannot be the device's own. */
  private takeUp(device: Device, sender: Host, peer: Host, { first, last }: Span): DeviceAddress | null {
    const { ip, vlan } = sender;
    if ((device.router && !isOnLink(sender, peer)) || isUnspecified(ip) || isGroupAddress(ip)) return null;
    return addAddress(device, { ip, vlan, first, last, onLink: false });
  }

  /** Looks for proof that an address is the device's own, or that the device is a router. */
  private weigh(device: Device, address: DeviceAddress, sender: Host, peer: Host): void {
    if (isOnLink(sender, peer)) address.onLink = true;
    else if ((!sender.network && peer.network) || carriesOthers(device, address)) this.markRouter(device);
  }

  private markRouter(device: Device): void {
    for (const { ip, vlan, onLink } of device.addresses) {
      const host = onLink ? undefined : this.hosts.find(ip, vlan);
      if (host?.mac === device.mac) host.mac = 0;
    }
    const addresses = device.addresses.filter(({ onLink }) => onLink);
    if (addresses.length < device.addresses.length) device.name = device.os = null;
    Object.assign(device, { router: true, addresses });
  }

  private create(mac: Mac, first: number, last: number): Device | null {
    if (mac === 0 || isGroupMac(mac)) return null;
    if (this.byMac.size >= MAX_DEVICES) {
      const longestSilent = this.all().sort((a, b) => a.last - b.last);
      for (const device of longestSilent.slice(0, EVICTED_AT_ONCE)) this.byMac.delete(device.mac);
      this.evicted += EVICTED_AT_ONCE;
    }
    const device = newDevice(mac, first, last);
    this.byMac.set(mac, device);
    return device;
  }

  private announce(device: Device, sender: Host | null): void {
    const host = sender && addressOf(device, sender.ip, sender.vlan) ? sender : null;
    for (const observer of this.observers) observer.deviceAdded?.(device, host);
  }
}

/** Shares what is known between a device and one of its own addresses. */
function describe(device: Device, host: Host): void {
  // The address has been leased to another machine.
  if (host.mac !== 0 && host.mac !== device.mac) Object.assign(host, { os: null, osEvidence: OsEvidence.NONE });
  if (host.network) host.mac = device.mac;
  if (host.os !== null) device.os = host.os;
  else if (host.network) host.os = device.os;
  // A server may be asked for under many names, none of which is the machine's.
  if (host.name !== null && (device.name === null || host.nameSource !== 'request')) device.name = host.name;
}
