import { formatAddress, ipv4Value, ipv6Bytes, isV6, parseAddress } from './ip.js';

export interface Network {
  /** 4 or 16 bytes, with the host bits cleared. */
  bytes: Uint8Array;
  bits: number;
  /** The canonical spelling, such as `10.0.0.0/8`. */
  cidr: string;
}

function prefixLength(text: string, maxBits: number): number | null {
  if (/^\d{1,3}$/.test(text)) return Number(text) <= maxBits ? Number(text) : null;
  const mask = parseAddress(text);
  if (!mask || mask.length * 8 !== maxBits) return null;
  const binary = Array.from(mask, (byte) => byte.toString(2).padStart(8, '0')).join('');
  return /^(1*)0*$/.exec(binary)?.[1].length ?? null;
}

function masked(bytes: Uint8Array, bits: number): Uint8Array {
  return bytes.map((byte, index) => byte & (0xff00 >>> Math.min(8, Math.max(0, bits - 8 * index))));
}

/** Reads `address`, `address/bits` or `address/dotted-mask`; null if the text is none of them. */
export function parseNetwork(text: string): Network | null {
  const [address, prefix, ...rest] = text.split('/').map((part) => part.trim());
  const raw = parseAddress(address);
  if (!raw || rest.length > 0) return null;
  const bits = prefix === undefined ? raw.length * 8 : prefixLength(prefix, raw.length * 8);
  if (bits === null) return null;
  const bytes = masked(raw, bits);
  return { bytes, bits, cidr: `${formatAddress(bytes, 0, bytes.length)}/${bits}` };
}

/** The lowest and the highest address of a network. */
export function networkRange({ bytes, bits }: Network): [first: Uint8Array, last: Uint8Array] {
  const mask = masked(new Uint8Array(bytes.length).fill(0xff), bits);
  return [bytes, bytes.map((byte, index) => byte | ~mask[index])];
}

interface Level<Key, Value> {
  bits: number;
  entries: Map<Key, Value>;
}

const v4Key = (value: number, bits: number): number => (bits === 0 ? 0 : value >> (32 - bits));

function v6Key(bytes: Uint8Array, bits: number): string {
  let key = '';
  for (let at = 0; 8 * at < bits; at += 2) {
    key += String.fromCharCode(((bytes[at] << 8) | bytes[at + 1]) >>> Math.max(0, 8 * at + 16 - bits));
  }
  return key;
}

function levelFor<Key, Value>(levels: Level<Key, Value>[], bits: number): Map<Key, Value> {
  let level = levels.find((candidate) => candidate.bits === bits);
  if (!level) {
    levels.push((level = { bits, entries: new Map() }));
    levels.sort((a, b) => b.bits - a.bits);
  }
  return level.entries;
}

/** Longest-prefix match. A look-up costs one hash probe per distinct prefix length, however many networks there are. */
export class PrefixTable<Value> {
  private readonly v4: Level<number, Value>[] = [];
  private readonly v6: Level<string, Value>[] = [];

  set({ bytes, bits }: Network, value: Value): void {
    if (bytes.length === 16) levelFor(this.v6, bits).set(v6Key(bytes, bits), value);
    else levelFor(this.v4, bits).set(v4Key(ipv4Value(formatAddress(bytes, 0, 4)), bits), value);
  }

  /** `ip` must be a valid address. */
  get(ip: string): Value | undefined {
    if (isV6(ip)) return this.getV6(ip);
    const value = ipv4Value(ip);
    for (const { bits, entries } of this.v4) {
      const found = entries.get(v4Key(value, bits));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private getV6(ip: string): Value | undefined {
    const bytes = ipv6Bytes(ip);
    for (const { bits, entries } of this.v6) {
      const found = entries.get(v6Key(bytes, bits));
      if (found !== undefined) return found;
    }
    return undefined;
  }
}

/** A test for membership of any of the networks. An entry that is no network matches nothing. */
export function networkMatcher(cidrs: readonly string[]): (ip: string) => boolean {
  const table = new PrefixTable<true>();
  for (const network of cidrs.map(parseNetwork)) if (network) table.set(network, true);
  return (ip) => table.get(ip) === true;
}
