// SOCKS 4 and 5 (RFC 1928), HAProxy's PROXY protocol, and DNSCrypt version 2.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const LAST_SOCKS_METHOD = 9;
const DNS_QUESTION = 12;

function isSocks5Greeting(p: Payload): boolean {
  return p.u8(1) >= 1 && 2 + p.u8(1) === p.length && p.within(2, 0, LAST_SOCKS_METHOD);
}

/** Connect or bind, a port, an address and a user name with its terminator. */
function isSocks4Request(p: Payload): boolean {
  if (p.be16(2) === 0 || p.be32(4) === 0 || !p.endsWith('\0')) return false;
  const userEnd = p.find('\0', 8);
  const namesHost = p.be24(4) === 0;
  return (
    p.printable(8, userEnd - 8) &&
    (namesHost ? p.printable(userEnd + 1, p.length - userEnd - 2) : userEnd === p.length - 1)
  );
}

export const proxies: Signature[] = [
  { l7: 'SOCKS', over: TCP, bytes: ['05 0?'], opening: true, test: isSocks5Greeting, role: 'client' },
  { l7: 'SOCKS', over: TCP, bytes: ['04 01', '04 02'], min: 9, opening: true, test: isSocks4Request, role: 'client' },
  {
    l7: 'HAProxy',
    over: TCP,
    text: ['PROXY TCP4 ', 'PROXY TCP6 ', 'PROXY UNKNOWN', '\r\n\r\n\0\r\nQUIT\n'],
    role: 'client',
  },
  { l7: 'DNScrypt', over: UDP, text: ['r6fnvWj8'], role: 'server' },
  { l7: 'DNScrypt', over: TCP, bytes: ['?? ?? 72 36 66 6e 76 57 6a 38'], role: 'server' },
  // The resolver's certificate comes by a plain DNS query.
  {
    l7: 'DNScrypt',
    over: UDP,
    bytes: ['?? ?? ?? ?? 00 01 00 0?'],
    test: (p) => p.has(DNS_QUESTION, '\x012\x0ddnscrypt-cert'),
  },
];
