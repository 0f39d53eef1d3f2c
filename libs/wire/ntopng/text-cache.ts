const SLOT_BITS = 16;
/** An IPv6 address fits. */
const MAX_CACHED_BYTES = 48;
const FNV_PRIME = 0x01000193;

const texts = new Array<string>(1 << SLOT_BITS).fill('');

/**
 * `bytes.toString` for the per-flow path. Addresses, labels and protocol names recur, and then give the same string
 * object, which costs no call into C++ and no hashing in the tables that it keys.
 */
export function textAt(bytes: Buffer, start: number, end: number): string {
  const length = end - start;
  if (length > MAX_CACHED_BYTES) return bytes.toString('utf8', start, end);
  let hash = length;
  let allBits = 0;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
    allBits |= bytes[at];
  }
  if (allBits > 0x7f) return bytes.toString('utf8', start, end);
  const slot = (hash ^ (hash >>> SLOT_BITS)) & ((1 << SLOT_BITS) - 1);
  const known = texts[slot];
  let same = 0;
  if (known.length === length) while (same < length && known.charCodeAt(same) === bytes[start + same]) same++;
  return same === known.length && same === length ? known : (texts[slot] = bytes.toString('latin1', start, end));
}
