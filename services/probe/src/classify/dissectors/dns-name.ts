import { lowerCase } from './bytes.js';

const MAX_NAME_BYTES = 255;
const MAX_LABEL_BYTES = 63;
const POINTER_BITS = 0xc0;
const MAX_POINTERS = 16;
const DOT = 0x2e;

const scratch = Buffer.alloc(MAX_NAME_BYTES + 1);

/** The position after the name at `at` (RFC 1035, 4.1.4), or -1 if it is malformed or cut off. */
export function skipName(data: Buffer, at: number, end: number): number {
  const limit = Math.min(end, at + MAX_NAME_BYTES);
  while (at < limit) {
    const length = data[at];
    if (length === 0) return at + 1;
    if (length >= POINTER_BITS) return at + 2 <= end ? at + 2 : -1;
    if (length > MAX_LABEL_BYTES) return -1;
    at += 1 + length;
  }
  return -1;
}

/** The name at `at` in lower case, or '' for the root or a malformed name. Pointers count from `message`. */
export function readName(data: Buffer, at: number, message: number, end: number): string {
  let used = 0;
  for (let pointers = 0; at < end && pointers <= MAX_POINTERS;) {
    const length = data[at++];
    if (length === 0) return used === 0 ? '' : scratch.toString(undefined, 0, used - 1);
    if (length >= POINTER_BITS && at < end) {
      at = message + (((length & ~POINTER_BITS) << 8) | data[at]);
      pointers++;
      continue;
    }
    if (length > MAX_LABEL_BYTES || at + length > end || used + length > MAX_NAME_BYTES) break;
    for (const labelEnd = at + length; at < labelEnd;) scratch[used++] = lowerCase(data[at++]);
    scratch[used++] = DOT;
  }
  return '';
}
