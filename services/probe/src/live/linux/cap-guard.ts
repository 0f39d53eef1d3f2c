import { readdirSync } from 'node:fs';
import { checked, libc } from './libc.js';
import { PacketSocket } from './packet-socket.js';

const F_DUPFD_CLOEXEC = 1030;
const EPOLL_CTL_ADD = 1;
const EPOLLIN = 1;

function packetDescriptors(): number[] {
  return readdirSync('/proc/self/fd')
    .map(Number)
    .filter((fd) => new PacketSocket(fd).isPacketSocket());
}

/**
 * Runs `open`, which opens a `cap` handle, and returns the socket that libpcap made for it.
 *
 * `cap` aborts the process when its descriptor reports an error, which a packet socket does when its link goes down. So
 * the socket moves to another descriptor, and an epoll instance that watches it takes its place: that turns readable on
 * packets and errors alike, and has no errors of its own. libpcap reads from the mapped ring and does not notice. The
 * caller must clear the socket's errors, or the event loop spins.
 */
export function openGuarded(open: () => void): PacketSocket {
  const before = packetDescriptors();
  open();
  const watched = packetDescriptors().find((fd) => !before.includes(fd));
  if (watched === undefined) throw new Error('libpcap opened no packet socket');
  const c = libc();
  const socket = checked('fcntl', c.fcntl(watched, F_DUPFD_CLOEXEC, 0));
  const epoll = checked('epoll_create1', c.epollCreate(0));
  checked('epoll_ctl', c.epollControl(epoll, EPOLL_CTL_ADD, socket, Uint32Array.of(EPOLLIN, 0, 0, 0)));
  checked('dup2', c.dup2(epoll, watched));
  c.close(epoll);
  return new PacketSocket(socket);
}
