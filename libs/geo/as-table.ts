import { ipv4Value, isV6, parseAddress } from '../net/ip.js';

/** The index of the last entry that is not above `value`, or -1. */
export function floorIndex<Value extends number | bigint>(sorted: ArrayLike<Value>, value: Value): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Autonomous systems by address, from the table that scripts/build-steps/as-table.js writes. */
export class AsTable {
  /** The top 64 bits of each range's first address; no longer prefix is routed. */
  private readonly v6Starts: BigUint64Array;
  private readonly v6Numbers: Uint32Array;
  private readonly v4Starts: Uint32Array;
  private readonly v4Numbers: Uint32Array;
  private readonly named: Uint32Array;
  private readonly nameOffsets: Uint32Array;
  private readonly names: Buffer;

  constructor(file: Buffer) {
    let at = file.byteOffset;
    const words = (count: number): Uint32Array => new Uint32Array(file.buffer, (at += 4 * count) - 4 * count, count);
    const [, v6Count, v4Count, nameCount] = words(4);
    this.v6Starts = new BigUint64Array(file.buffer, words(2 * v6Count).byteOffset, v6Count);
    this.v6Numbers = words(v6Count);
    this.v4Starts = words(v4Count);
    this.v4Numbers = words(v4Count);
    this.named = words(nameCount);
    this.nameOffsets = words(nameCount + 1);
    this.names = file.subarray(at - file.byteOffset);
  }

  numberOf(ip: string): number | null {
    if (!isV6(ip)) return this.v4Numbers[floorIndex(this.v4Starts, ipv4Value(ip))] || null;
    const bytes = parseAddress(ip);
    return (bytes && this.v6Numbers[floorIndex(this.v6Starts, new DataView(bytes.buffer).getBigUint64(0))]) || null;
  }

  nameOf(asn: number): string | null {
    const index = floorIndex(this.named, asn);
    if (this.named[index] !== asn) return null;
    return this.names.toString('utf8', this.nameOffsets[index], this.nameOffsets[index + 1]) || null;
  }
}
