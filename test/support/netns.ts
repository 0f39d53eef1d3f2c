import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import koffi from 'koffi';

const CLONE_NEWNET = 0x40000000;

/** Whether this account can make network namespaces and replay packets in them. */
export const CAN_CAPTURE =
  process.platform === 'linux' && spawnSync('unshare', ['--net', 'tcpreplay', '--version']).status === 0;

export function ip(...args) {
  return execFileSync('ip', args.map(String), { encoding: 'utf8' });
}

/**
 * Moves this process into a new network namespace that has only loopback. The sockets, threads and programs that it
 * starts afterwards are in there too, and the namespace goes when the last of them does. Each spec file has a process
 * of its own, so call it once, in `beforeAll`.
 */
export function enterNetworkNamespace() {
  if (!isMainThread || koffi.load(null).func('int unshare(int)')(CLONE_NEWNET) !== 0) {
    throw new Error('cannot enter a new network namespace');
  }
  // Otherwise each new interface sends IPv6 packets of its own, which tests would count.
  const noIpv6 = '/proc/sys/net/ipv6/conf/default/disable_ipv6';
  if (existsSync(noIpv6)) writeFileSync(noIpv6, '1');
  ip('link', 'set', 'lo', 'up');
}

let pairs = 0;

/** Two ends of a quiet cable: what is sent on `feed` arrives at `tap`. Pass an earlier pair to make it again. */
export function addVethPair({ tap, feed } = { tap: `tap${pairs}`, feed: `feed${pairs++}` }) {
  ip('link', 'add', 'name', tap, 'mtu', 9000, 'type', 'veth', 'peer', 'name', feed, 'mtu', 9000);
  for (const end of [tap, feed]) ip('link', 'set', end, 'up');
  return { tap, feed };
}

/** Sends a capture's packets out of `device`. `options` are tcpreplay's. Resolves with what it says it sent. */
export async function replay(device, file, options = ['--pps', '2000']) {
  const { stdout } = await promisify(execFile)('tcpreplay', ['--no-flow-stats', '-i', device, ...options, file]);
  const [, packets, bytes, seconds] = /Actual: (\d+) packets \((\d+) bytes\) sent in ([\d.]+)/.exec(stdout).map(Number);
  return { packets, bytes, seconds };
}
