import { SIZE_BUCKETS } from './record.js';

export interface Traffic {
  packets: number;
  bytes: number;
}

export const FRAME_FAMILIES = ['ipv4', 'ipv6', 'arp', 'mpls', 'other'] as const;
export type FrameFamily = (typeof FRAME_FAMILIES)[number];

/** What a source saw. `packets` and `bytes` equal the sum over its flows plus `other`. */
export interface SourceCounters extends Traffic {
  /** In no flow: not IP, not decodable, or `untracked`. */
  other: Traffic;
  /** The part of `other` that found the flow table full. */
  untracked: Traffic;
  /** Packets that the kernel dropped before the probe saw them; not part of `packets`. */
  drops: number;
  /** Flows whose inspection a limit ended early. They are counted in full, but may lack a name or details. */
  cutInspections: number;
  families: Record<FrameFamily, Traffic>;
  /** Packets per size bucket. */
  sizes: number[];
}

export function newTraffic(): Traffic {
  return { packets: 0, bytes: 0 };
}

export function addTraffic(total: Traffic, more: Traffic): void {
  total.packets += more.packets;
  total.bytes += more.bytes;
}

export function addSizes(total: number[], more: readonly number[]): void {
  for (let bucket = 0; bucket < SIZE_BUCKETS; bucket++) total[bucket] += more[bucket];
}

export function newSizes(): number[] {
  return [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
}

export function newSourceCounters(): SourceCounters {
  return {
    packets: 0,
    bytes: 0,
    other: newTraffic(),
    untracked: newTraffic(),
    drops: 0,
    cutInspections: 0,
    families: { ipv4: newTraffic(), ipv6: newTraffic(), arp: newTraffic(), mpls: newTraffic(), other: newTraffic() },
    sizes: newSizes(),
  };
}

export function addSourceCounters(total: SourceCounters, more: SourceCounters): void {
  addTraffic(total, more);
  addTraffic(total.other, more.other);
  addTraffic(total.untracked, more.untracked);
  total.drops += more.drops;
  total.cutInspections += more.cutInspections;
  for (const family of FRAME_FAMILIES) addTraffic(total.families[family], more.families[family]);
  addSizes(total.sizes, more.sizes);
}
