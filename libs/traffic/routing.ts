// Tells a machine's own addresses from those that it forwards for. Flow records carry no TTL, so this goes by addresses.
import { ipv4Value, isV6 } from '../net/ip.js';
import type { Device, DeviceAddress } from './device.js';
import type { Host } from './host.js';

/** A DHCP lease does not change twice in this long. */
const RECENT_SECONDS = 60;
/** So many recent addresses, none of them seen on the link, are more than one machine has. */
const MANY = { v4: 3, v6: 8, v6Blocks: 4 };

const LINK_LOCAL = /^(?:169\.254\.|fe[89ab].:)/;
/** Groups that no router forwards to. */
const LINK_GROUP = /^(?:224\.0\.0\.|255\.255\.255\.255|ff.2:)/;

export const isUnspecified = (ip: string): boolean => ip === '0.0.0.0' || ip === '::';

/** The /24 or /64 of an address in its canonical spelling: the likeliest extent of its link. */
export function blockOf(ip: string): number | string {
  if (!isV6(ip)) return ipv4Value(ip) >>> 8;
  const [head, tail] = ip.split('::').map((part) => (part === '' ? [] : part.split(':')));
  const zeros = new Array<string>(tail ? 8 - head.length - tail.length : 0).fill('0');
  return [...head, ...zeros, ...(tail ?? [])].slice(0, 4).join(':');
}

/** What an address says about a frame that is sent from or to it. */
export const Reach = { ROUTED: 0, LINK_GROUP: 1, LINK_LOCAL: 2 } as const;

export function reachOf(ip: string): number {
  if (LINK_LOCAL.test(ip)) return Reach.LINK_LOCAL;
  return LINK_GROUP.test(ip) ? Reach.LINK_GROUP : Reach.ROUTED;
}

/** Whether a frame from `sender` to `peer` cannot have passed a router. */
export function isOnLink(sender: Host, peer: Host): boolean {
  if (sender.network === peer.network && sender.block === peer.block) return true;
  return peer.reach !== Reach.ROUTED || sender.reach === Reach.LINK_LOCAL;
}

const overlap = (a: DeviceAddress, b: DeviceAddress): boolean => a.first < b.last && b.first < a.last;

/** Whether the addresses that `device` has used around the time of `latest` must belong to several machines. */
export function carriesOthers({ addresses }: Device, latest: DeviceAddress): boolean {
  if (addresses.length < 2) return false;
  const v6 = isV6(latest.ip);
  const recent = addresses.filter(
    ({ ip, vlan, last }) => isV6(ip) === v6 && vlan === latest.vlan && last > latest.last - RECENT_SECONDS,
  );
  const unproven = recent.filter(({ onLink }) => !onLink);
  if (v6) return unproven.length >= MANY.v6 || new Set(unproven.map(({ ip }) => blockOf(ip))).size >= MANY.v6Blocks;
  const isElsewhere = (other: DeviceAddress): boolean =>
    !LINK_LOCAL.test(other.ip) && blockOf(other.ip) !== blockOf(latest.ip) && overlap(other, latest);
  return unproven.length >= MANY.v4 || recent.some(isElsewhere);
}
