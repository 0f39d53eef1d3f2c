import { isIPv4, isIPv6 } from 'node:net';
import { int32, uint16 } from './integers.js';

const OCTETS = Array.from({ length: 256 }, (_, octet) => String(octet));
const DOTTED_OCTETS = OCTETS.map((octet) => `${octet}.`);

/** `value` is the address as a big-endian 32-bit number, signed or not. */
export function formatIpv4(value: number): string {
  const head = DOTTED_OCTETS[value >>> 24] + DOTTED_OCTETS[(value >>> 16) & 0xff];
  return head + DOTTED_OCTETS[(value >>> 8) & 0xff] + OCTETS[value & 0xff];
}

/** The 16 bytes at `at` in RFC 5952 form. */
export function formatIpv6(bytes: Uint8Array, at = 0): string {
  const groups: string[] = [];
  let longestStart = 0;
  let longest = 0;
  for (let index = 0, run = 0; index < 8; index++) {
    const group = uint16(bytes, at + 2 * index);
    groups.push(group.toString(16));
    run = group === 0 ? run + 1 : 0;
    if (run > longest) {
      longest = run;
      longestStart = index + 1 - run;
    }
  }
  if (longestStart === 0 && longest === 5 && groups[5] === 'ffff') return `::ffff:${formatAddress(bytes, at + 12, 4)}`;
  if (longest < 2) return groups.join(':');
  return [groups.slice(0, longestStart).join(':'), groups.slice(longestStart + longest).join(':')].join('::');
}

/** `length` is 4 or 16. */
export function formatAddress(bytes: Uint8Array, at: number, length: number): string {
  if (length === 16) return formatIpv6(bytes, at);
  return formatIpv4(int32(bytes, at));
}

const DOT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;

/** For text that is known to be an address. Its first separator tells, which is quicker than a search. */
export function isV6(ip: string): boolean {
  for (let at = 0; at < ip.length; at++) {
    const char = ip.charCodeAt(at);
    if (char === COLON || char === DOT) return char === COLON;
  }
  return false;
}

/** The unsigned value of text that is known to be an IPv4 address. */
export function ipv4Value(ip: string): number {
  let value = 0;
  let octet = 0;
  for (let at = 0; at < ip.length; at++) {
    const char = ip.charCodeAt(at);
    if (char === DOT) {
      value = (value << 8) | octet;
      octet = 0;
    } else {
      octet = octet * 10 + char - ZERO;
    }
  }
  return ((value << 8) | octet) >>> 0;
}

const LOWER_CASE = 0x20;
const LETTER_A = 0x61;

/** The bytes of text that is known to be an IPv6 address, without a zone. */
export function ipv6Bytes(ip: string): Uint8Array {
  const bytes = new Uint8Array(16);
  const end = ip.includes('.') ? ip.lastIndexOf(':') + 1 : ip.length;
  let length = 0;
  let gap = -1;
  for (let at = 0, group = -1; at <= end; at++) {
    const char = at < end ? ip.charCodeAt(at) : COLON;
    if (char !== COLON) {
      group = (Math.max(group, 0) << 4) | (char < COLON ? char - ZERO : (char | LOWER_CASE) - LETTER_A + 10);
    } else if (group >= 0) {
      bytes[length++] = group >>> 8;
      bytes[length++] = group;
      group = -1;
    } else if (at > 0 && at < end) {
      gap = length;
    }
  }
  if (end < ip.length) for (const octet of ip.slice(end).split('.')) bytes[length++] = Number(octet);
  return gap < 0 ? bytes : bytes.copyWithin(16 - length + gap, gap, length).fill(0, gap, 16 - length + gap);
}

/** The 4 or 16 bytes of an address in any spelling, or null if the text is none. A zone (`%eth0`) is ignored. */
export function parseAddress(text: string): Uint8Array | null {
  if (isIPv4(text)) return Uint8Array.from(text.split('.'), Number);
  return isIPv6(text) ? ipv6Bytes(text.split('%')[0]) : null;
}

/** The one spelling that tables are keyed by, or null if the text is no address. */
export function canonicalAddress(text: string): string | null {
  if (isIPv4(text)) return text;
  const bytes = parseAddress(text);
  return bytes && formatIpv6(bytes);
}

/** Multicast or the limited broadcast address: a destination, never a machine. */
export function isGroupAddress(ip: string): boolean {
  if (isV6(ip)) return /^ff[0-9a-f]{2}:/.test(ip);
  const value = ipv4Value(ip);
  return value >>> 28 === 0xe || value === 0xffffffff;
}

/** Text that sorts as the address does, IPv4 first. */
export function addressSortKey(ip: string): string {
  if (isV6(ip)) return `6${String.fromCharCode(...ipv6Bytes(ip))}`;
  const value = ipv4Value(ip);
  return `4${String.fromCharCode(value >>> 16, value & 0xffff)}`;
}
