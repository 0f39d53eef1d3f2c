// Variable-length fields that several protocols share. Every result is MISSING if the field is cut off or too long.
import { MISSING, type Payload } from './payload.js';

const BER_LONG_FORM = 0x80;
const VARINT_MORE = 0x80;
const LONGEST_VARINT = 10;

/** Where the content of the BER element at `at` starts (ITU-T X.690, 8.1.3). Tags are one byte, lengths definite. */
export function berContent(p: Payload, at: number): number {
  const first = at < 0 ? MISSING : p.u8(at + 1);
  if (first === MISSING || first === BER_LONG_FORM || first > BER_LONG_FORM + 4) return MISSING;
  return at + 2 + Math.max(first - BER_LONG_FORM, 0);
}

/** Where the BER element at `at` ends, which may be past the payload. */
export function berEnd(p: Payload, at: number): number {
  const content = berContent(p, at);
  if (content === MISSING || content > p.size) return MISSING;
  if (content === at + 2) return content + p.u8(at + 1);
  let length = 0;
  for (let i = at + 2; i < content; i++) length = length * 0x100 + p.u8(i);
  return content + length;
}

/** Where the base-128 integer at `at` ends. */
export function varintEnd(p: Payload, at: number): number {
  if (at < 0) return MISSING;
  for (let i = at; i < at + LONGEST_VARINT && i < p.size; i++) if (p.u8(i) < VARINT_MORE) return i + 1;
  return MISSING;
}

/** The value of the base-128 integer at `at`, low digits first, if it takes at most four bytes. */
export function varint(p: Payload, at: number): number {
  const end = varintEnd(p, at);
  if (end === MISSING || end > at + 4) return MISSING;
  let value = 0;
  for (let i = end - 1; i >= at; i--) value = (value << 7) | (p.u8(i) & ~VARINT_MORE);
  return value;
}
