import { uint24 } from './integers.js';

/** MAC addresses travel as 48-bit numbers, which a double holds exactly. 0 means unknown. */
export type Mac = number;

export function readMac(bytes: Uint8Array, at: number): Mac {
  return uint24(bytes, at) * 0x1000000 + uint24(bytes, at + 3);
}

const HEX_BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function formatHalf(half: number): string {
  return `${HEX_BYTES[half >>> 16]}:${HEX_BYTES[(half >>> 8) & 0xff]}:${HEX_BYTES[half & 0xff]}`;
}

/** Lower case with colons, or null for an unknown address. */
export function formatMac(mac: Mac): string | null {
  if (mac === 0) return null;
  return `${formatHalf(Math.floor(mac / 0x1000000))}:${formatHalf(mac & 0xffffff)}`;
}

/** Accepts colons, hyphens and Cisco's dots, in either case. Gives 0 for anything else. */
export function parseMac(text: string): Mac {
  const valid = /^(?:[0-9a-f]{2}(?:[:-][0-9a-f]{2}){5}|[0-9a-f]{4}(?:\.[0-9a-f]{4}){2})$/i.test(text);
  return valid ? parseInt(text.replace(/[:.-]/g, ''), 16) : 0;
}

/** Multicast or broadcast: the low bit of the first byte. */
export function isGroupMac(mac: Mac): boolean {
  return Math.floor(mac / 2 ** 40) % 2 === 1;
}
