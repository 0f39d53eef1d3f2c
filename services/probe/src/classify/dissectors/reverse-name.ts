import { isIPv4 } from 'node:net';
import { formatIpv6 } from '../../../../../libs/net/ip.js';

const IPV4_NAME = /^(\d+)\.(\d+)\.(\d+)\.(\d+)\.in-addr\.arpa$/;
const IPV6_NAME = /^(?:[0-9a-f]\.){32}ip6\.arpa$/;

const address = new Uint8Array(16);

function hexDigit(name: string, at: number): number {
  const code = name.charCodeAt(at);
  return (code & 0xf) + 9 * (code >> 6);
}

/** The address that a lower-case name under in-addr.arpa or ip6.arpa stands for (RFC 1035, 3.5; RFC 3596, 2.5). */
export function addressOfReverseName(name: string): string | null {
  if (IPV6_NAME.test(name)) {
    for (let byte = 0; byte < 16; byte++)
      address[15 - byte] = hexDigit(name, 4 * byte) | (hexDigit(name, 4 * byte + 2) << 4);
    return formatIpv6(address);
  }
  const parts = IPV4_NAME.exec(name);
  const ip = parts && `${parts[4]}.${parts[3]}.${parts[2]}.${parts[1]}`;
  return ip !== null && isIPv4(ip) ? ip : null;
}
