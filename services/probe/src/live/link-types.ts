import { Hardware } from './linux/link.js';

/** The LINKTYPE_ numbers of what live capture delivers. */
export const LinkType = { NULL: 0, ETHERNET: 1, RAW: 101, WIFI: 105, LINUX_SLL: 113, RADIOTAP: 127 } as const;

const BY_HARDWARE = new Map<number, number>([
  [Hardware.ETHERNET, LinkType.ETHERNET],
  [Hardware.LOOPBACK, LinkType.ETHERNET],
  [Hardware.NONE, LinkType.RAW],
  [Hardware.RAW_IP, LinkType.RAW],
  [Hardware.IPIP, LinkType.RAW],
  [Hardware.SIT, LinkType.RAW],
  [Hardware.WIFI, LinkType.WIFI],
  [Hardware.RADIOTAP, LinkType.RADIOTAP],
]);

/** Any other device, and `any`, is read without its link header and given Linux's cooked one, as tcpdump does. */
export function linkTypeOf(hardware: number): number {
  return BY_HARDWARE.get(hardware) ?? LinkType.LINUX_SLL;
}
