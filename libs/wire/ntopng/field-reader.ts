import { canonicalAddress } from '../../net/ip.js';
import { cachedIpv4Text } from '../../net/ipv4-text-cache.js';
import { LABELS, NO_SLOT, slotOfId, slotOfKey } from './fields.js';

/** Longer text is cut. */
export const MAX_FIELD_LENGTH = 1024;
/** Further extra fields of one flow are left out. */
export const MAX_EXTRA_FIELDS = 64;

/** A message or a flow that cannot be used. The text names the part at fault. */
export class NtopngFormatError extends Error {
  override name = 'NtopngFormatError';
}

export function fieldText(value: unknown): string {
  return (typeof value === 'string' ? value : JSON.stringify(value)).slice(0, MAX_FIELD_LENGTH);
}

const isFiller = (address: string | undefined): boolean => !address || address === '0.0.0.0' || address === '::';

/** Holds the fields of one flow at a time, and hands each out once, so that what is left over is known. */
export class FieldReader {
  private readonly values = new Array<unknown>(LABELS.length).fill(undefined);
  /** Values in slots that have not been handed out. */
  private held = 0;
  private unknown: [label: string, value: unknown][] = [];

  get isEmpty(): boolean {
    return this.held === 0 && this.unknown.length === 0;
  }

  clear(): void {
    if (this.held > 0) this.values.fill(undefined);
    if (this.unknown.length > 0) this.unknown = [];
    this.held = 0;
  }

  /** Starts again with the members of a parsed JSON object. */
  load(flow: unknown): this {
    this.clear();
    if (typeof flow !== 'object' || flow === null || Array.isArray(flow)) {
      throw new NtopngFormatError('a flow must be a JSON object');
    }
    for (const key in flow) this.set(key, (flow as Record<string, unknown>)[key]);
    return this;
  }

  /** `key` is an id, or text in any spelling. */
  set(key: string | number, value: unknown): void {
    if (value === null || value === undefined || value === '') return;
    const slot = typeof key === 'number' ? slotOfId(key) : slotOfKey(key);
    if (slot !== NO_SLOT) {
      if (this.values[slot] === undefined) this.held++;
      this.values[slot] = value;
    } else if (this.unknown.length < MAX_EXTRA_FIELDS) {
      this.unknown.push([String(key), value]);
    }
  }

  has(slot: number): boolean {
    return this.values[slot] !== undefined;
  }

  raw(slot: number): unknown {
    const value = this.values[slot];
    if (value === undefined) return undefined;
    this.values[slot] = undefined;
    this.held--;
    return value;
  }

  text(slot: number): string | undefined {
    const value = this.raw(slot);
    return value === undefined ? undefined : fieldText(value);
  }

  /** From 0 to `max`; a number or a string that holds one. */
  number(slot: number, max = Number.MAX_SAFE_INTEGER): number | undefined {
    const value = this.raw(slot);
    if (value === undefined) return undefined;
    const number = typeof value === 'number' ? value : typeof value === 'string' ? Number(value) : NaN;
    if (!(number >= 0 && number <= max))
      throw new NtopngFormatError(`${LABELS[slot]} is not a number from 0 to ${max}`);
    return number;
  }

  /** 0 if absent. */
  integer(slot: number, max?: number): number {
    return Math.floor(this.number(slot, max) ?? 0);
  }

  address(slot: number): string | undefined {
    const value = this.raw(slot);
    if (value === undefined) return undefined;
    const address = typeof value === 'number' ? cachedIpv4Text(value) : canonicalAddress(fieldText(value));
    if (!address) throw new NtopngFormatError(`${LABELS[slot]} is not an address`);
    return address;
  }

  /** Exporters fill the family that they do not use with `0.0.0.0` or `::`, so any other address wins. */
  eitherAddress(ipv4Slot: number, ipv6Slot: number): string | undefined {
    const ipv4 = this.address(ipv4Slot);
    const ipv6 = this.address(ipv6Slot);
    return ipv4 === undefined || (isFiller(ipv4) && !isFiller(ipv6)) ? ipv6 : ipv4;
  }

  rest(): [label: string, value: unknown][] {
    if (this.held === 0) return this.unknown;
    const known = LABELS.map((label, slot): [string, unknown] => [label, this.values[slot]]);
    return [...known.filter(([, value]) => value !== undefined), ...this.unknown];
  }
}
