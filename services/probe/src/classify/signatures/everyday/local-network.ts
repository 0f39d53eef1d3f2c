// DHCPv6 (RFC 8415), NAT-PMP (RFC 6886), SLP (RFC 2165, 2608), WS-Discovery, and the discovery broadcasts of Canon
// printers, Ubiquiti devices, TiVo, Dropbox and Spotify.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const DHCPV6_RELAY_FORWARD = 12;

/** The options must tile the message, as far as it was captured. */
function isDhcpV6(p: Payload): boolean {
  if (!p.within(0, 1, 35)) return false;
  let at = p.within(0, DHCPV6_RELAY_FORWARD, DHCPV6_RELAY_FORWARD + 1) ? 34 : 4;
  while (p.be16(at) > 0 && at + 4 <= p.size) at += 4 + p.be16(at + 2);
  return at === p.length || (p.size < p.length && at + 4 > p.size);
}

/** Each operation has one size; a response's operation has its top bit set. */
function isNatPmp(p: Payload): boolean {
  if (p.u8(1) === 0) return p.length === 2;
  if (p.within(1, 1, 2) || p.u8(1) === 0x80) return p.length === 12;
  return p.within(1, 0x81, 0x82) && p.length === 16;
}

/** Version 2 has a language tag of two letters or more after its fixed header. */
function isSlp2(p: Payload): boolean {
  return p.within(1, 1, 11) && p.be24(2) === p.length && p.be16(12) >= 2 && p.printable(14, p.be16(12));
}

export const localNetwork: Signature[] = [
  { l7: 'DHCPV6', over: UDP, ports: [546, 547], min: 8, test: isDhcpV6 },
  { l7: 'NAT-PMP', over: UDP, ports: [5350, 5351], bytes: ['00'], min: 2, test: isNatPmp },
  { l7: 'Service_Location_Protocol', over: TCP | UDP, bytes: ['02 0? 00'], min: 16, test: isSlp2 },
  {
    l7: 'Service_Location_Protocol',
    over: TCP | UDP,
    ports: [427],
    bytes: ['01 0?'],
    min: 12,
    test: (p) => p.be16(2) === p.length,
  },
  { l7: 'WSD', over: UDP, ports: [3702], text: ['<?xml', '<soap', '<s:Envelope', '<SOAP'] },
  { l7: 'BJNP', over: TCP | UDP, text: ['BJNP', 'BJNB', 'MFNP'], min: 16, test: (p) => 16 + p.be32(12) === p.length },
  {
    l7: 'UBNTAC2',
    over: UDP,
    ports: [10001],
    bytes: ['01 0?', '02 0?'],
    min: 4,
    test: (p) => 4 + p.be16(2) === p.length,
  },
  { l7: 'TiVoConnect', over: TCP | UDP, text: ['TiVoConnect=', 'tivoconnect='] },
  { l7: 'Dropbox', over: UDP, ports: [17500], text: ['{"'], test: (p) => p.contains('"host_int"') },
  { l7: 'Spotify', over: UDP, text: ['SpotUdp'] },
];
