/**
 * Zeroed memory for a table, of which the system supplies only the pages that get used.
 * Nothing is shared: V8 just leaves such buffers out of its accounts, where large ordinary ones set off full collections.
 */
export function tableMemory(bytes: number): SharedArrayBuffer {
  return new SharedArrayBuffer(bytes);
}

export function int32Table(length: number): Int32Array {
  return new Int32Array(tableMemory(length * Int32Array.BYTES_PER_ELEMENT));
}

export function float64Table(length: number): Float64Array {
  return new Float64Array(tableMemory(length * Float64Array.BYTES_PER_ELEMENT));
}
