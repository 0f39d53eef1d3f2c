import type { Mac } from '../net/mac.js';

/** The least recently used gives way. */
export const MAX_DEVICE_ADDRESSES = 32;
const MAX_ETHERTYPES = 8;

export interface DeviceAddress {
  ip: string;
  vlan: number;
  /** Unix seconds. */
  first: number;
  last: number;
  /** It was seen in traffic that no router forwards, so it is the device's own even if the device is a router. */
  onLink: boolean;
}

/** A machine on the monitored link, known by its MAC. Plain data: it is stored as JSON. */
export interface Device {
  readonly mac: Mac;
  /** Unix seconds at which it sent its first and its latest frame. */
  first: number;
  last: number;
  /** It forwards for others. Only its `onLink` addresses are kept. */
  router: boolean;
  /** The latest that any of its addresses had. */
  name: string | null;
  os: string | null;
  addresses: DeviceAddress[];
  /** Of its frames that are not IP. */
  ethertypes: number[];
}

export function newDevice(mac: Mac, first: number, last: number): Device {
  return { mac, first, last, router: false, name: null, os: null, addresses: [], ethertypes: [] };
}

export function addressOf({ addresses }: Device, ip: string, vlan: number): DeviceAddress | undefined {
  for (const address of addresses) if (address.ip === ip && address.vlan === vlan) return address;
  return undefined;
}

export function addAddress({ addresses }: Device, address: DeviceAddress): DeviceAddress {
  if (addresses.length >= MAX_DEVICE_ADDRESSES) {
    const oldest = addresses.reduce((a, b) => (b.last < a.last ? b : a));
    addresses.splice(addresses.indexOf(oldest), 1);
  }
  addresses.push(address);
  return address;
}

export function addEthertype({ ethertypes }: Device, ethertype: number): void {
  if (ethertypes.length < MAX_ETHERTYPES && !ethertypes.includes(ethertype)) ethertypes.push(ethertype);
}

export function widen(span: { first: number; last: number }, first: number, last: number): void {
  if (first < span.first) span.first = first;
  if (last > span.last) span.last = last;
}
