import { canonicalAddress } from '../net/ip.js';

const MAX_VLAN = 4095;

/** Reads `ADDRESS` or `ADDRESS@VLAN`; null if the text is neither. Without `@`, `vlan` is null, which means any. */
export function parseHostKey(text: string): { ip: string; vlan: number | null; key: string } | null {
  const [, address = '', vlan] = /^([^@]+)(?:@(\d+))?$/.exec(text.trim()) ?? [];
  const ip = canonicalAddress(address);
  if (!ip || Number(vlan) > MAX_VLAN) return null;
  return vlan === undefined ? { ip, vlan: null, key: ip } : { ip, vlan: Number(vlan), key: `${ip}@${Number(vlan)}` };
}
