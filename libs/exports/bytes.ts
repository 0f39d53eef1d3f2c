import { uint16, uint32 } from '../net/integers.js';

/** A datagram that breaks its format. The message says where. */
export class MalformedExport extends Error {}

/** A big-endian number of any length, since a template may shorten or widen a field. Exact up to 2^53. */
export function unsigned(data: Uint8Array, at: number, length: number): number {
  if (length === 4) return uint32(data, at);
  if (length === 2) return uint16(data, at);
  if (length === 1) return data[at];
  let value = 0;
  for (let index = 0; index < length; index++) value = value * 256 + data[at + index];
  return value;
}
