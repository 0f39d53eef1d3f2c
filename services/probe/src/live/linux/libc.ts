import { createRequire } from 'node:module';
import { getSystemErrorName } from 'node:util';
import type * as Koffi from 'koffi';

/** A C `int` or `struct`, passed by pointer. Structs are in host byte order. */
export type Memory = ArrayBufferView;

export interface Libc {
  socket(domain: number, type: number, protocol: number): number;
  bind(fd: number, address: Memory, length: number): number;
  setsockopt(fd: number, level: number, name: number, value: Memory, length: number): number;
  getsockopt(fd: number, level: number, name: number, value: Memory, length: Uint32Array): number;
  receiveMany(fd: number, headers: Memory, count: number, flags: number, timeout: null): number;
  ioctl(fd: number, request: number, argument: Memory): number;
  mmap(at: null, length: number, protection: number, flags: number, fd: number, offset: number): bigint;
  munmap(at: bigint, length: number): number;
  poll(fds: Memory, count: number, timeoutMs: number): number;
  close(fd: number): number;
  fcntl(fd: number, command: number, argument: number): number;
  dup2(from: number, to: number): number;
  epollCreate(flags: number): number;
  epollControl(epoll: number, operation: number, fd: number, event: Memory): number;
  setAffinity(thread: number, length: number, mask: Memory): number;
  errno(): number;
  view(at: bigint, length: number): ArrayBuffer;
  address(memory: Memory): bigint;
}

let loaded: Libc | undefined;

/** The C library's system calls, loaded on first use. */
export function libc(): Libc {
  if (loaded) return loaded;
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const library = koffi.load(null);
  loaded = {
    socket: library.func('int socket(int, int, int)'),
    bind: library.func('int bind(int, void *, uint)'),
    setsockopt: library.func('int setsockopt(int, int, int, void *, uint)'),
    getsockopt: library.func('int getsockopt(int, int, int, void *, void *)'),
    receiveMany: library.func('int recvmmsg(int, void *, uint, int, void *)'),
    ioctl: library.func('int ioctl(int, ulong, void *)'),
    mmap: library.func('void *mmap(void *, size_t, int, int, int, long)'),
    munmap: library.func('int munmap(void *, size_t)'),
    poll: library.func('int poll(void *, ulong, int)'),
    close: library.func('int close(int)'),
    fcntl: library.func('int fcntl(int, int, int)'),
    dup2: library.func('int dup2(int, int)'),
    epollCreate: library.func('int epoll_create1(int)'),
    epollControl: library.func('int epoll_ctl(int, int, int, void *)'),
    setAffinity: library.func('int sched_setaffinity(int, size_t, void *)'),
    errno: koffi.errno,
    view: koffi.view,
    address: koffi.address,
  };
  return loaded;
}

/** Passes on a system call's result, or throws an error whose `code` names errno, as Node's own do. */
export function checked(call: string, result: number): number {
  if (result !== -1) return result;
  const code = getSystemErrorName(-libc().errno());
  throw Object.assign(new Error(`${call} failed with ${code}`), { code });
}
