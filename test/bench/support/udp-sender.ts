// Sends datagrams to a port on loopback as fast as its receiver takes them, on 64-bit Linux.
import { readFileSync } from 'node:fs';
import koffi from 'koffi';
import { checked, libc } from '../../../services/probe/src/live/linux/libc.js';

const [AF_INET, SOCK_DGRAM] = [2, 2];
/** `struct mmsghdr` in 64-bit words, and the places of its `msg_iov` and `msg_iovlen`. */
const [HEADER_WORDS, IOV, IOV_COUNT] = [8, 2, 3];
const MAX_BURST = 1024;
/** What a full-size datagram takes of a receive buffer. */
const KERNEL_BYTES = 2304;
const PAUSE_MS = 0.2;

const library = koffi.load(null);
const connect = library.func('int connect(int, void *, uint)');
const sendMany = library.func('int sendmmsg(int, void *, uint, int)');
const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** The bytes waiting on the socket that is bound to `port`, and its drops; null if there is none. */
export function receiveQueue(port) {
  const local = `0100007F:${port.toString(16).toUpperCase().padStart(4, '0')}`;
  const rows = readFileSync('/proc/net/udp', 'utf8').split('\n');
  const row = rows.map((line) => line.trim().split(/\s+/)).find((columns) => columns[1] === local);
  return row ? { bytes: parseInt(row[4].split(':')[1], 16), drops: Number(row.at(-1)) } : null;
}

/** Sends `datagrams` round and round, until it has sent `count` or `seconds` are up. `prepare` may change each. */
export function sendPaced(port, datagrams, { count = 1, seconds = Infinity, prepare = () => {} } = {}) {
  const fd = checked('socket', libc().socket(AF_INET, SOCK_DGRAM, 0));
  checked('connect', connect(fd, Uint8Array.of(AF_INET, 0, port >> 8, port, 127, 0, 0, 1, ...Array(8).fill(0)), 16));
  // Backed by buffers from the start, so that garbage collection never moves them.
  const vectors = new BigUint64Array(new ArrayBuffer(16 * datagrams.length));
  const headers = new BigUint64Array(new ArrayBuffer(8 * HEADER_WORDS * datagrams.length));
  const base = libc().address(vectors);
  datagrams.forEach((data, index) => {
    vectors.set([libc().address(data), BigInt(data.length)], 2 * index);
    headers[index * HEADER_WORDS + IOV] = base + BigInt(16 * index);
    headers[index * HEADER_WORDS + IOV_COUNT] = 1n;
  });
  // A receiver that asks for a large buffer gets twice this, so the window fits even while the kernel's count lags.
  const window = Math.min(Number(readFileSync('/proc/sys/net/core/rmem_max', 'utf8')), 2 ** 22);
  const started = performance.now();
  let sent = 0;
  while (sent < count && performance.now() - started < seconds * 1000) {
    const at = sent % datagrams.length;
    const room = Math.floor((window - receiveQueue(port).bytes) / KERNEL_BYTES);
    if (room < window / KERNEL_BYTES / 4) {
      Atomics.wait(sleeper, 0, 0, PAUSE_MS);
      continue;
    }
    const burst = Math.min(room, MAX_BURST, count - sent, datagrams.length - at);
    for (let index = 0; index < burst; index++) prepare(datagrams[at + index], sent + index);
    sent += checked('sendmmsg', sendMany(fd, headers.subarray(at * HEADER_WORDS), burst, 0));
  }
  libc().close(fd);
  // Returning `vectors` keeps it alive while the kernel reads it.
  return { started, sent, vectors };
}
