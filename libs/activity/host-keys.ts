import { canonicalAddress } from '../net/ip.js';
import { hostKey } from '../traffic/host.js';

export const addressOfKey = (key: string): string => key.split('@', 1)[0];

/** Reads `address` or `address@vlan`. Null for anything else. */
export function parseHostKey(text: string): { key: string; ip: string; vlan: number } | null {
  const [, address = '', vlan = '0'] = /^([^@]*)(?:@(\d{1,5}))?$/.exec(text.trim()) ?? [];
  const ip = canonicalAddress(address);
  return ip ? { key: hostKey(ip, Number(vlan)), ip, vlan: Number(vlan) } : null;
}
