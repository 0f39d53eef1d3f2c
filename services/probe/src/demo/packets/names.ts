// The messages that give names to addresses: DNS, mDNS, NetBIOS and DHCP.
import { hex, join, sized, u16, u32, zeros } from './bytes.js';
import type { Station } from './frames.js';

const [TYPE_A, TYPE_AAAA] = [1, 28];
const CLASS_IN = 1;
const MDNS_CACHE_FLUSH = 0x8000;
/** A compression pointer to the name in the question. */
const QUESTION_NAME = hex('c00c');

function dnsName(name: string): Buffer {
  return join(...name.split('.').map((label) => sized(1, label)), [0]);
}

function addressRecord(name: Buffer, address: Uint8Array, recordClass: number): Buffer {
  return join(name, u16(address.length === 4 ? TYPE_A : TYPE_AAAA), u16(recordClass), u32(120), sized(2, address));
}

function question(name: string, v6: boolean): Buffer {
  return join(dnsName(name), u16(v6 ? TYPE_AAAA : TYPE_A), u16(CLASS_IN));
}

export function dnsQuery(id: number, name: string, v6 = false): Buffer {
  return join(u16(id), hex('0100 0001 0000 0000 0000'), question(name, v6));
}

/** Without an address, the answer is that the name does not exist. */
export function dnsAnswer(id: number, name: string, address: Uint8Array | null): Buffer {
  if (!address) return join(u16(id), hex('8183 0001 0000 0000 0000'), question(name, false));
  const answer = addressRecord(QUESTION_NAME, address, CLASS_IN);
  return join(u16(id), hex('8180 0001 0001 0000 0000'), question(name, address.length === 16), answer);
}

/** RFC 6762, section 8.3. */
export function mdnsAnnouncement(name: string, addresses: Uint8Array[]): Buffer {
  const records = addresses.map((ip) => addressRecord(dnsName(`${name}.local`), ip, MDNS_CACHE_FLUSH | CLASS_IN));
  return join(hex('0000 8400 0000'), u16(records.length), zeros(4), ...records);
}

/** A broadcast name registration: RFC 1002, section 4.2.2. */
export function netbiosRegistration(id: number, name: string, address: Uint8Array): Buffer {
  const padded = join(name.toUpperCase().slice(0, 15).padEnd(15), [0]);
  const halves = [...padded].flatMap((byte) => [0x41 + (byte >> 4), 0x41 + (byte & 0x0f)]);
  const record = join(QUESTION_NAME, hex('0020 0001'), u32(300_000), sized(2, zeros(2), address));
  return join(u16(id), hex('2910 0001 0000 0000 0001'), sized(1, halves), hex('00 0020 0001'), record);
}

const DhcpOption = { MASK: 1, ROUTER: 3, NAME: 12, LEASE: 51, TYPE: 53, SERVER: 54, VENDOR: 60 } as const;

/** RFC 2131, section 2. The client renews a lease, so it fills in its own address. */
function dhcp(reply: boolean, id: number, client: Station, options: [code: number, value: Buffer][]): Buffer {
  const addresses = join(client.ip, reply ? client.ip : zeros(4), zeros(8), client.mac, zeros(10));
  const head = join([reply ? 2 : 1, 1, 6, 0], u32(id), zeros(4), addresses, zeros(192), hex('63825363'));
  return join(head, ...options.map(([code, value]) => join([code], sized(1, value))), [0xff], zeros(24));
}

export function dhcpRequest(id: number, client: Station, name: string, vendorClass: string | null): Buffer {
  const options: [number, Buffer][] = [
    [DhcpOption.TYPE, join([3])],
    [DhcpOption.NAME, join(name)],
  ];
  if (vendorClass) options.push([DhcpOption.VENDOR, join(vendorClass)]);
  return dhcp(false, id, client, options);
}

export function dhcpAck(id: number, client: Station, server: Station): Buffer {
  return dhcp(true, id, client, [
    [DhcpOption.TYPE, join([5])],
    [DhcpOption.SERVER, join(server.ip)],
    [DhcpOption.LEASE, join(u32(3600))],
    [DhcpOption.MASK, hex('ffffff00')],
    [DhcpOption.ROUTER, join(server.ip)],
  ]);
}
