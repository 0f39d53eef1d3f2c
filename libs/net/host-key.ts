// A host is an address on a VLAN. Its key is `ADDRESS`, or `ADDRESS@VLAN` if it is tagged.
import { canonicalAddress } from './ip.js';

/** A tag has 12 bits, but some exporters fill all 16. */
const MAX_VLAN = 0xffff;
export const MAX_VLAN_TAG = 4095;

export function hostKey(ip: string, vlan: number): string {
  return vlan === 0 ? ip : `${ip}@${vlan}`;
}

export const addressOfKey = (key: string): string => key.split('@', 1)[0];

export interface NamedHost {
  ip: string;
  /** Null if the text names none, which in a search or a rule means any. */
  vlan: number | null;
  /** The untagged host's, if the text names no VLAN. */
  key: string;
  /** The text in its canonical spelling. Unlike the key, it keeps an `@0`. */
  spelling: string;
}

/** Reads `ADDRESS` or `ADDRESS@VLAN`; null if the text is neither. */
export function parseHostKey(text: string, maxVlan = MAX_VLAN): NamedHost | null {
  const [, address = '', digits] = /^([^@]+)(?:@(\d+))?$/.exec(text.trim()) ?? [];
  const ip = canonicalAddress(address);
  const vlan = digits === undefined ? null : Number(digits);
  if (!ip || (vlan ?? 0) > maxVlan) return null;
  return { ip, vlan, key: hostKey(ip, vlan ?? 0), spelling: vlan === null ? ip : `${ip}@${vlan}` };
}
