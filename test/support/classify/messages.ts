// Messages of the UDP protocols, built from their specifications.
import { be, bytes, filler, hex, type Part, sized, words } from './bytes.js';

export const dnsName = (name: string) => bytes(...name.split('.').map((label) => sized(1, label)), [0]);

/** Points at the question's name. */
export const SAME_NAME = words(0xc00c);

export const dnsRecord = (owner: Part, type: number, value: Part) =>
  bytes(owner, words(type, 1, 0, 60), sized(2, value));

export const dnsQuery = (name: string, type = 1) => bytes(words(7, 0x0100, 1, 0, 0, 0), dnsName(name), words(type, 1));

export const dnsReply = (name: string, answers: Buffer[], code = 0, type = 1) =>
  bytes(words(7, 0x8180 | code, 1, answers.length, 0, 0), dnsName(name), words(type, 1), ...answers);

export const mdnsAnnouncement = () =>
  bytes(
    words(0, 0x8400, 0, 1, 0, 1),
    dnsRecord(dnsName('_ipp._tcp.local'), 12, dnsName('Laser._ipp._tcp.local')),
    dnsRecord(dnsName('Printer.local'), 1, [192, 0, 2, 9]),
  );

export function dhcp(
  type: number,
  { name = '', yourIp = [0, 0, 0, 0], mac = '020000000001', options = [] as number[] } = {},
) {
  const isReply = type === 2 || type === 5;
  const fixed = bytes([isReply ? 2 : 1, 1, 6, 0], filler(4), Buffer.alloc(8), yourIp, Buffer.alloc(8), hex(mac));
  const names = name ? bytes([0, 12], sized(1, name), [60], sized(1, 'MSFT 5.0')) : [];
  return bytes(fixed, Buffer.alloc(236 - fixed.length), hex('63825363'), [53, 1, type], names, options, [255]);
}

function netbiosName(name: string, suffix = 0) {
  const letters = [...bytes(name.padEnd(15), [suffix])].flatMap((byte) => [0x41 + (byte >> 4), 0x41 + (byte & 15)]);
  return bytes(sized(1, letters), [0]);
}

export const netbiosRegistration = (name: string, flags = 0) =>
  bytes(
    words(1, 0x2910, 1, 0, 0, 1),
    netbiosName(name),
    words(0x20, 1),
    dnsRecord(SAME_NAME, 0x20, [flags, 0, 192, 0, 2, 7]),
  );

export const netbiosDatagram = (name: string) =>
  bytes(
    [0x11, 2, 0, 1, 192, 0, 2, 7],
    words(138, 100, 0),
    netbiosName(name, 0x20),
    netbiosName('OFFICE', 0x1d),
    '\xffSMB%',
  );

export const SSDP_NOTIFY =
  'NOTIFY * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\nNT: upnp:rootdevice\r\nSERVER: Linux UPnP/1.0 tv/2\r\n\r\n';

export function stun(type: number, ...attributes: [number, Part][]) {
  const body = bytes(
    ...attributes.map(([id, value]) => bytes(be(2, id), sized(2, value), Buffer.alloc(-bytes(value).length & 3))),
  );
  return bytes(words(type, body.length), hex('2112a442'), filler(12), body);
}

export const rtp = (sequence: number, source = 0x11223344) =>
  bytes([0x80, 8], be(2, sequence), be(4, 160 * sequence), be(4, source), filler(160));

export const rtcpCompound = () => hex('80c90001 11223344  81ca0002 11223344 01016100');

export const wireGuardInitiation = () => bytes([1, 0, 0, 0], filler(144));

export const wireGuardData = (counter: number) => bytes([4, 0, 0, 0, 9, 8, 7, 6, counter], Buffer.alloc(7), filler(48));
