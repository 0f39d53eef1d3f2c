import { existsSync, readFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';

export interface Device {
  name: string;
  up: boolean;
  /** Its addresses with their prefix lengths. */
  networks: string[];
}

const IFF_UP = 0x1;

function procRows(path: string): string[][] {
  if (!existsSync(path)) return [];
  return readFileSync(path, 'utf8')
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
}

function isUp(name: string): boolean {
  const flags = `/sys/class/net/${name}/flags`;
  // /sys can belong to another network namespace than /proc/net; capture then finds out for itself.
  return !existsSync(flags) || (Number(readFileSync(flags, 'utf8')) & IFF_UP) !== 0;
}

/** In the order that `--help` numbers them. Node lists only interfaces with an address, which a mirror port lacks. */
export function listDevices(): Device[] {
  const addressed = networkInterfaces();
  const onLinux = procRows('/proc/net/dev').flatMap(([label]) => /^(.+):\d*$/.exec(label)?.[1] ?? []);
  return (onLinux.length > 0 ? onLinux : Object.keys(addressed)).map((name) => ({
    name,
    up: isUp(name),
    networks: (addressed[name] ?? []).flatMap((address) => address.cidr ?? []),
  }));
}

/** The interface of the best IPv4 default route, else of the best IPv6 one. Linux only. */
export function defaultRouteDevice(): string | null {
  const v4 = procRows('/proc/net/route')
    .filter(([, destination, , , , , , mask]) => destination === '00000000' && mask === '00000000')
    .map(([name, , , , , , metric]) => ({ name, metric: Number(metric) }));
  const v6 = procRows('/proc/net/ipv6_route')
    .filter(([, prefixLength]) => prefixLength === '00')
    .map(([, , , , , metric, , , , name]) => ({ name, metric: parseInt(metric, 16) }));
  const best = (routes: typeof v4): string | undefined =>
    routes.filter(({ name }) => name !== 'lo' && name !== '*').sort((a, b) => a.metric - b.metric)[0]?.name;
  return best(v4) ?? best(v6) ?? null;
}
