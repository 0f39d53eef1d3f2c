import { checked, libc } from './libc.js';

/** The name that stands for all interfaces at once. */
export const ANY_DEVICE = 'any';

/** ARPHRD_ values of <linux/if_arp.h>. */
export const Hardware = {
  ETHERNET: 1,
  RAW_IP: 519,
  IPIP: 768,
  LOOPBACK: 772,
  SIT: 776,
  WIFI: 801,
  RADIOTAP: 803,
  NONE: 0xfffe,
} as const;

export interface Link {
  /** The kernel's number for it, which changes if it is removed and made again. 0 for `any`. */
  index: number;
  /** A {@link Hardware} value. 0 for `any`. */
  hardware: number;
  up: boolean;
  carrier: boolean;
}

const [AF_UNIX, SOCK_DGRAM] = [1, 2];
export const SOCK_CLOEXEC = 0x80000;
const [SIOCGIFFLAGS, SIOCGIFHWADDR, SIOCGIFINDEX] = [0x8913, 0x8927, 0x8933];
const [IFF_UP, IFF_RUNNING] = [0x1, 0x40];
/** `struct ifreq`: the name, then the answer. */
const [IFREQ_BYTES, IFNAMSIZ] = [40, 16];

let control: number | undefined;

function ask(request: number, name: string): ArrayBuffer | null {
  control ??= checked('socket', libc().socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  const ifreq = Buffer.from(new ArrayBuffer(IFREQ_BYTES));
  ifreq.write(name, 0, IFNAMSIZ - 1);
  return libc().ioctl(control, request, ifreq) === 0 ? ifreq.buffer.slice(IFNAMSIZ) : null;
}

/** An interface as it is now, or null if there is none. Unlike /sys, this always sees our own network namespace. */
export function readLink(name: string): Link | null {
  if (name === ANY_DEVICE) return { index: 0, hardware: 0, up: true, carrier: true };
  const [index, address, state] = [SIOCGIFINDEX, SIOCGIFHWADDR, SIOCGIFFLAGS].map((request) => ask(request, name));
  if (!index || !address || !state) return null;
  const [flags] = new Uint16Array(state);
  return {
    index: new Int32Array(index)[0],
    hardware: new Uint16Array(address)[0],
    up: (flags & IFF_UP) !== 0,
    carrier: (flags & IFF_RUNNING) !== 0,
  };
}
