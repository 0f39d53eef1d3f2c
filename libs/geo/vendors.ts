import { readFileSync } from 'node:fs';
import type { Mac } from '../net/mac.js';
import { installPath } from '../runtime/install.js';
import { floorIndex } from './as-table.js';

/** The IEEE assigns blocks with prefixes of these lengths. A longer one lies inside a shorter. */
const PREFIX_BITS = [36, 28, 24];
const MAX_REMEMBERED = 4096;

/** The table that scripts/build-steps/vendor-table.js writes, read in place. */
class VendorTable {
  /** A block's first address times 16, plus its prefix length in hex digits. */
  private readonly keys: Float64Array;
  private readonly nameOffsets: Uint32Array;
  private readonly names: Buffer;

  constructor(file: Buffer) {
    const [, count] = new Uint32Array(file.buffer, file.byteOffset, 2);
    this.keys = new Float64Array(file.buffer, file.byteOffset + 8, count);
    this.nameOffsets = new Uint32Array(file.buffer, this.keys.byteOffset + this.keys.byteLength, count + 1);
    this.names = file.subarray(8 + this.keys.byteLength + this.nameOffsets.byteLength);
  }

  find(mac: Mac): string | null {
    for (const bits of PREFIX_BITS) {
      const key = (mac - (mac % 2 ** (48 - bits))) * 16 + bits / 4;
      const index = floorIndex(this.keys, key);
      if (this.keys[index] !== key) continue;
      return this.names.toString('utf8', this.nameOffsets[index], this.nameOffsets[index + 1]);
    }
    return null;
  }
}

let table: VendorTable | undefined;
const remembered = new Map<Mac, string | null>();

/** Set by software, as phones and virtual machines do: the second bit of the first byte. */
export function isPrivateMac(mac: Mac): boolean {
  return Math.floor(mac / 2 ** 41) % 2 === 1;
}

/** Who the IEEE assigned a MAC address to. The table is loaded at the first need. */
export function vendorOf(mac: Mac): string | null {
  if (mac === 0 || isPrivateMac(mac)) return null;
  let vendor = remembered.get(mac);
  if (vendor === undefined) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    table ??= new VendorTable(readFileSync(installPath('dist/vendor-table.bin')));
    remembered.set(mac, (vendor = table.find(mac)));
  }
  return vendor;
}
