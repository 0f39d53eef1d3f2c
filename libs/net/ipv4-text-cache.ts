import { formatIpv4 } from './ip.js';

const SLOT_BITS = 16;
const GOLDEN_RATIO = 0x9e3779b1;

const values = new Int32Array(1 << SLOT_BITS);
const texts = new Array<string | undefined>(1 << SLOT_BITS);

/**
 * `formatIpv4` for the per-record path. A busy address gives the same string object each time,
 * so the tables that it keys find it without hashing or comparing text again.
 */
export function cachedIpv4Text(value: number): string {
  const slot = Math.imul(value, GOLDEN_RATIO) >>> (32 - SLOT_BITS);
  const known = texts[slot];
  if (known !== undefined && values[slot] === (value | 0)) return known;
  values[slot] = value;
  return (texts[slot] = formatIpv4(value));
}
