import { LRUCache } from 'lru-cache';
import type { InterfaceDetails } from '../contracts/traffic-views.js';
import type { NonIpTotals } from '../flow/batch.js';
import { formatMac } from '../net/mac.js';

/** The least recently seen gives way. Its frames stay in the interface's `other` total. */
const MAX_SENDERS = 4096;

type Sender = InterfaceDetails['nonIp'][number];

/** Frames that are not IP, by MAC, VLAN and ethertype. */
export class NonIpSenders {
  private readonly senders = new LRUCache<string, Sender>({ max: MAX_SENDERS });

  add([mac, vlan, ethertype, packets, bytes]: NonIpTotals, time: number): void {
    const key = `${mac} ${vlan} ${ethertype}`;
    const sender = this.senders.get(key) ?? { mac: formatMac(mac), vlan, ethertype, packets: 0, bytes: 0, last: time };
    sender.packets += packets;
    sender.bytes += bytes;
    sender.last = time;
    this.senders.set(key, sender);
  }

  /** Largest first. */
  list(): Sender[] {
    return [...this.senders.values()].sort((a, b) => b.bytes - a.bytes);
  }
}
