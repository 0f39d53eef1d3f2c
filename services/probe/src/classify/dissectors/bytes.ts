// Text in a payload, compared and searched in place.

export const CR = 0x0d;
export const LF = 0x0a;
export const SPACE = 0x20;

export function lowerCase(byte: number): number {
  return byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export function startsWith(data: Uint8Array, at: number, end: number, ascii: string): boolean {
  if (at + ascii.length > end) return false;
  for (let index = 0; index < ascii.length; index++) if (data[at + index] !== ascii.charCodeAt(index)) return false;
  return true;
}

/** Like {@link startsWith}, in any case. `lower` is in lower case. */
export function startsWithFolded(data: Uint8Array, at: number, end: number, lower: string): boolean {
  if (at + lower.length > end) return false;
  for (let index = 0; index < lower.length; index++) {
    if (lowerCase(data[at + index]) !== lower.charCodeAt(index)) return false;
  }
  return true;
}

/** The position of `byte`, or `end`. Buffer's own search would run on through the whole capture buffer. */
export function find(data: Uint8Array, at: number, end: number, byte: number): number {
  while (at < end && data[at] !== byte) at++;
  return at < end ? at : end;
}

export function contains(data: Uint8Array, at: number, end: number, ascii: string): boolean {
  const first = ascii.charCodeAt(0);
  for (; at < end; at++) if (data[at] === first && startsWith(data, at, end, ascii)) return true;
  return false;
}

/** The longest text kept from a packet, in bytes. A DNS name fits. */
export const MAX_TEXT_BYTES = 255;

/** A copy of the bytes as UTF-8 text, cut to `limit` bytes. */
export function text(data: Buffer, at: number, end: number, limit = MAX_TEXT_BYTES): string {
  return data.toString(undefined, at, Math.min(end, at + limit));
}

/** FNV-1a's step, for caches keyed by packet content. */
export function mixHash(hash: number, value: number): number {
  return Math.imul(hash ^ value, 0x01000193);
}
