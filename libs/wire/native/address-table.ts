import { randomInt } from 'node:crypto';
import { MAX_BATCH_RECORDS } from '../../flow/batch.js';
import { ipv4Value, ipv6Bytes, isV6 } from '../../net/ip.js';
import { ByteWriter } from './bytes.js';
import { NO_REFERENCE } from './layout.js';

/** A client, a server and an exporter for each record. */
const MAX_ADDRESSES = 3 * MAX_BATCH_RECORDS;
const MAX_ADDRESS_BYTES = 17;
/** Under half of the slots are ever taken. */
const SLOT_BITS = 15;
const SLOTS = 1 << SLOT_BITS;

/** The addresses of the section that is being written, each once. One table serves section after section. */
export class AddressTable {
  count = 0;
  private readonly out = new ByteWriter(Buffer.allocUnsafe(MAX_ADDRESSES * MAX_ADDRESS_BYTES));
  /** IPv4 addresses are found by value, which is several times quicker than a Map that grows for each section. */
  private readonly values = new Int32Array(SLOTS);
  private readonly references = new Uint16Array(SLOTS);
  private readonly ipv6 = new Map<string, number>();
  /** Odd and random, so that traffic cannot be shaped to crowd some slots. */
  private readonly multiplier = randomInt(2 ** 32) | 1;

  clear(): void {
    if (this.count === 0) return;
    this.count = this.out.at = 0;
    this.references.fill(NO_REFERENCE);
    this.ipv6.clear();
  }

  referenceTo(ip: string): number {
    return isV6(ip) ? this.referenceToIpv6(ip) : this.referenceToIpv4(ipv4Value(ip) | 0);
  }

  /** Valid until `clear`. */
  written(): Buffer {
    return this.out.written();
  }

  private referenceToIpv4(value: number): number {
    const { values, references } = this;
    const mixed = Math.imul(value, this.multiplier);
    let slot = Math.imul(mixed ^ (mixed >>> 16), 0x9e3779b1) >>> (32 - SLOT_BITS);
    for (; references[slot] !== NO_REFERENCE; slot = (slot + 1) & (SLOTS - 1)) {
      if (values[slot] === value) return references[slot];
    }
    this.out.u8(4);
    this.out.u32(value);
    values[slot] = value;
    return (references[slot] = ++this.count);
  }

  private referenceToIpv6(ip: string): number {
    const known = this.ipv6.get(ip);
    if (known !== undefined) return known;
    this.out.u8(16);
    this.out.raw(ipv6Bytes(ip));
    this.ipv6.set(ip, ++this.count);
    return this.count;
  }
}
