// Runs inside the wiretop image, on the host's network, so that the host needs neither root nor tools:
//   add NAME PEER    makes a veth pair
//   send NAME        sends the frames on standard input (a JSON list of base64 texts)
//   delete NAME      removes the pair
import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import cap from 'cap';
import koffi from 'koffi';

// From <linux/netlink.h>, <linux/rtnetlink.h> and <linux/if_link.h>.
const [AF_INET6, AF_NETLINK, SOCK_RAW] = [10, 16, 3];
const [RTM_NEWLINK, RTM_DELLINK] = [16, 17];
const [REQUEST_AND_ACK, CREATE_NEW] = [0x5, 0x600];
const [IFLA_IFNAME, IFLA_LINKINFO, IFLA_AF_SPEC] = [3, 18, 26];
const [IFLA_INFO_KIND, IFLA_INFO_DATA, VETH_INFO_PEER] = [1, 2, 1];
const [IFLA_INET6_ADDR_GEN_MODE, ADDR_GEN_MODE_NONE] = [8, 1];
const IFF_UP = 1;

const libc = koffi.load(null);
const raw = (numbers) => Buffer.from(numbers.buffer);

function attribute(type, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([raw(Uint16Array.of(4 + body.length, type)), body, Buffer.alloc(-body.length & 3)]);
}

/** `struct ifinfomsg`, then the name. */
function link(name, flags = 0) {
  return Buffer.concat([raw(Uint32Array.of(0, 0, flags, flags)), attribute(IFLA_IFNAME, Buffer.from(`${name}\0`))]);
}

/** Returns 0 or an errno. */
function ask(type, flags, ...parts) {
  const body = Buffer.concat(parts);
  const header = [Uint32Array.of(16 + body.length), Uint16Array.of(type, REQUEST_AND_ACK | flags), new Uint32Array(2)];
  const [message, reply] = [Buffer.concat([...header.map(raw), body]), new Int32Array(1024)];
  const fd = libc.func('int socket(int, int, int)')(AF_NETLINK, SOCK_RAW, 0);
  libc.func('long send(int, void *, size_t, int)')(fd, message, message.length, 0);
  libc.func('long recv(int, void *, size_t, int)')(fd, reply, reply.byteLength, 0);
  return -reply[4];
}

function demand(...request) {
  const errno = ask(...request);
  if (errno) throw new Error(`netlink refused with errno ${errno}`);
}

function add(name, peer) {
  const kind = attribute(IFLA_INFO_KIND, Buffer.from('veth'));
  const data = attribute(IFLA_INFO_DATA, attribute(VETH_INFO_PEER, link(peer)));
  demand(RTM_NEWLINK, CREATE_NEW, link(name), attribute(IFLA_LINKINFO, kind, data));
  // With no IPv6 address, an end sends nothing of its own. A kernel without IPv6 refuses, and is quiet anyway.
  const noAddress = attribute(AF_INET6, attribute(IFLA_INET6_ADDR_GEN_MODE, Buffer.of(ADDR_GEN_MODE_NONE)));
  for (const end of [name, peer]) {
    ask(RTM_NEWLINK, 0, link(end), attribute(IFLA_AF_SPEC, noAddress));
    demand(RTM_NEWLINK, 0, link(end, IFF_UP));
  }
}

async function send(name) {
  const [handle, unread] = [new cap.Cap(), Buffer.alloc(65_535)];
  handle.open(name, 'less 1', 1 << 20, unread);
  for (const frame of JSON.parse(readFileSync(0, 'utf8'))) {
    handle.send(Buffer.from(frame, 'base64'));
    await delay(1);
  }
}

const [action, ...names] = process.argv.slice(1);
await { add, send, delete: (name) => demand(RTM_DELLINK, 0, link(name)) }[action](...names);
process.exit(0);
