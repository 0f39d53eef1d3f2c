// Integers in packets, big-endian unless named otherwise. Buffer's own readers check their range and throw, which the
// per-packet path cannot afford: callers check lengths first.

export function uint16(data: Uint8Array, at: number): number {
  return (data[at] << 8) | data[at + 1];
}

export function uint16le(data: Uint8Array, at: number): number {
  return data[at] | (data[at + 1] << 8);
}

export function uint24(data: Uint8Array, at: number): number {
  return (data[at] << 16) | (data[at + 1] << 8) | data[at + 2];
}

/** Signed, and so never boxed. */
export function int32(data: Uint8Array, at: number): number {
  return (data[at] << 24) | (data[at + 1] << 16) | (data[at + 2] << 8) | data[at + 3];
}

export function uint32(data: Uint8Array, at: number): number {
  return int32(data, at) >>> 0;
}
