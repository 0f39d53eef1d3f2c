import { canonicalAddress, formatIpv4 } from '../../net/ip.js';
import { labelOfKey, type FieldLabel } from './fields.js';

/** Longer text is cut. */
export const MAX_FIELD_LENGTH = 1024;

/** An object that is not a usable flow. The message names the field. */
export class NtopngFormatError extends Error {
  override name = 'NtopngFormatError';
}

export function fieldText(value: unknown): string {
  return (typeof value === 'string' ? value : JSON.stringify(value)).slice(0, MAX_FIELD_LENGTH);
}

/** Hands out the fields of one flow by label, each once, so that what is left over is known. */
export class FieldReader {
  private readonly fields = new Map<string, unknown>();

  constructor(flow: unknown) {
    if (typeof flow !== 'object' || flow === null || Array.isArray(flow)) {
      throw new NtopngFormatError('a flow must be a JSON object');
    }
    for (const [key, value] of Object.entries(flow)) {
      if (value !== null && value !== undefined && value !== '') this.fields.set(labelOfKey(key), value);
    }
  }

  raw(label: FieldLabel): unknown {
    const value = this.fields.get(label);
    this.fields.delete(label);
    return value;
  }

  text(label: FieldLabel): string | undefined {
    const value = this.raw(label);
    return value === undefined ? undefined : fieldText(value);
  }

  /** From 0 to `max`; a JSON number or a string that holds one. */
  number(label: FieldLabel, max = Number.MAX_SAFE_INTEGER): number | undefined {
    const value = this.raw(label);
    if (value === undefined) return undefined;
    const number = typeof value === 'number' || typeof value === 'string' ? Number(value) : NaN;
    if (!(number >= 0 && number <= max)) throw new NtopngFormatError(`${label} is not a number from 0 to ${max}`);
    return number;
  }

  /** 0 if absent. */
  integer(label: FieldLabel, max?: number): number {
    return Math.floor(this.number(label, max) ?? 0);
  }

  /** Exporters fill the family that they do not use with `0.0.0.0` or `::`, so any other address wins. */
  address(...labels: FieldLabel[]): string | undefined {
    const addresses = labels.flatMap((label) => {
      const value = this.raw(label);
      if (value === undefined) return [];
      const address = typeof value === 'number' ? formatIpv4(value) : canonicalAddress(fieldText(value));
      if (!address) throw new NtopngFormatError(`${label} is not an address`);
      return address;
    });
    return addresses.find((address) => address !== '0.0.0.0' && address !== '::') ?? addresses[0];
  }

  rest(): [label: string, value: unknown][] {
    return [...this.fields];
  }
}
