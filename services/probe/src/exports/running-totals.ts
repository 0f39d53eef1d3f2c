import { LRUCache } from 'lru-cache';
import type { Observation } from '../../../../libs/exports/observation.js';
import type { Domain } from './domain.js';
import type { Router } from './router.js';

export const MAX_RUNNING_TOTALS = 262_144;
/** Times that are worked out from an uptime differ by up to a second from record to record. */
const TIME_SLACK_SECONDS = 2;

/** A flow's latest record. Its times are the exporter's. */
export type Totals = [
  first: number,
  last: number,
  packets: number,
  bytes: number,
  reversePackets: number,
  reverseBytes: number,
];

/** Turns counters that run from a flow's start into what was added since its last record. */
export class RunningTotals {
  private cache: LRUCache<string, Totals> | null = null;

  /** Oldest first. */
  entries(): [string, Totals][] {
    return [...(this.cache?.entries() ?? [])].reverse();
  }

  restore(entries: [string, Totals][]): void {
    for (const [key, totals] of entries) this.flows.set(key, totals);
  }

  subtract(router: Router, domain: Domain, seen: Observation): void {
    const { addresses, proto, sourcePort, destinationPort, icmp, vlan, input, isEgress } = seen;
    const flow = [addresses.join(), proto, sourcePort, destinationPort, icmp, vlan, input, Number(isEgress)];
    const key = [router.address, domain.id, ...flow].join(' ');
    const before = this.flows.get(key);
    const now: Totals = [seen.first, seen.last, seen.packets, seen.bytes, seen.reversePackets, seen.reverseBytes];
    if (before && isSameFlow(before, seen)) {
      const [, last, packets, bytes, reversePackets, reverseBytes] = before;
      const isOvertaken = seen.bytes < bytes || seen.reverseBytes < reverseBytes;
      seen.packets = Math.max(0, seen.packets - packets);
      seen.bytes = Math.max(0, seen.bytes - bytes);
      seen.reversePackets = Math.max(0, seen.reversePackets - reversePackets);
      seen.reverseBytes = Math.max(0, seen.reverseBytes - reverseBytes);
      seen.first = Math.min(last, seen.last);
      if (isOvertaken) return;
    }
    if (seen.hasEnded) this.flows.delete(key);
    else this.flows.set(key, now);
  }

  /** Made on first use, since it takes all of its memory at once and most routers send deltas. */
  private get flows(): LRUCache<string, Totals> {
    return (this.cache ??= new LRUCache({ max: MAX_RUNNING_TOTALS }));
  }
}

/** A flow is known by its start. Where records state none, only a fall in the counters shows a new one. */
function isSameFlow([first, last, , bytes, , reverseBytes]: Totals, seen: Observation): boolean {
  const hasFallen = seen.bytes < bytes || seen.reverseBytes < reverseBytes;
  if (!seen.hasStart) return !hasFallen;
  if (Math.abs(seen.first - first) <= TIME_SLACK_SECONDS) return !hasFallen || seen.last <= last;
  return !hasFallen && seen.first <= last;
}
