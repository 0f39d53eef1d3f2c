// Node has no datagram sockets in the Unix domain, which is what /dev/log is.
import { createRequire } from 'node:module';
import { endianness } from 'node:os';
import { getSystemErrorName } from 'node:util';
import type * as Koffi from 'koffi';

const AF_UNIX = 1;
const SOCK_DGRAM = 2;
const MSG_DONTWAIT = 0x40;
const FAMILY_BYTES = 2;
const PATH_BYTES = 108;

interface Libc {
  socket(domain: number, type: number, protocol: number): number;
  sendto(fd: number, data: Buffer, length: number, flags: number, address: Buffer, addressLength: number): number;
  close(fd: number): number;
  errno(): number;
}

let loaded: Libc | undefined;

function loadLibc(): Libc {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const library = koffi.load(null);
  return {
    socket: library.func('int socket(int, int, int)'),
    sendto: library.func('long sendto(int, void *, size_t, int, void *, uint)'),
    close: library.func('int close(int)'),
    errno: koffi.errno,
  };
}

/** Linux's `struct sockaddr_un`. */
export function unixAddress(path: string): Buffer {
  if (Buffer.byteLength(path) >= PATH_BYTES) throw new Error(`the path ${path} is too long for a socket`);
  const address = Buffer.alloc(FAMILY_BYTES + PATH_BYTES);
  address[endianness() === 'LE' ? 0 : 1] = AF_UNIX;
  address.write(path, FAMILY_BYTES);
  return address;
}

/** Never blocks: a full socket fails with EAGAIN. Errors have a `code`, as Node's own do. */
export function sendUnixDatagram(path: string, text: string): void {
  if (process.platform !== 'linux') throw new Error('the local syslog works on Linux only; add a syslog server');
  const libc = (loaded ??= loadLibc());
  const checked = (result: number): number => {
    if (result !== -1) return result;
    const code = getSystemErrorName(-libc.errno());
    throw Object.assign(new Error(`cannot write to ${path}: ${code}`), { code });
  };
  const [address, data] = [unixAddress(path), Buffer.from(text)];
  const fd = checked(libc.socket(AF_UNIX, SOCK_DGRAM, 0));
  try {
    checked(libc.sendto(fd, data, data.length, MSG_DONTWAIT, address, address.length));
  } finally {
    libc.close(fd);
  }
}
