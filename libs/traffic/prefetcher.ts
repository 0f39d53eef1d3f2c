import type { FlowRecord } from '../flow/record.js';
import { addressHash, flowHash } from './address-hash.js';
import type { Flow, FlowEnd } from './flow.js';
import type { FlowTable } from './flow-table.js';
import type { Host } from './host.js';
import type { HostTable } from './host-table.js';

/** Records whose flows and hosts fit the processor's nearer caches together. */
export const PREFETCHED_RECORDS = 64;
/** Smaller tables stay in the cache by themselves. */
const WORTHWHILE_FLOWS = 2048;

/**
 * Pulls the flows and hosts of the next records into the processor's cache.
 *
 * A record touches some thirty places in memory, each found through the one before. JavaScript has no prefetch
 * instruction, but loads in a short loop overlap, so each step is taken for a group of records before the next. The
 * fields that are read lie about a cache line apart. A wrong guess changes no result.
 */
export class Prefetcher {
  /** Keeps the compiler from dropping the loads. */
  checksum = 0;
  private readonly hostHashes = new Int32Array(2 * PREFETCHED_RECORDS);
  private readonly flowHashes = new Int32Array(PREFETCHED_RECORDS);

  constructor(
    private readonly hosts: HostTable,
    private readonly flows: FlowTable,
  ) {}

  /** For the group of records that starts at `from`. */
  fetch(records: readonly FlowRecord[], from: number): void {
    if (this.flows.all.length < WORTHWHILE_FLOWS) return;
    const count = Math.min(PREFETCHED_RECORDS, records.length - from);
    this.hash(records, from, count);
    this.checksum = this.fetchHosts(2 * count) + this.fetchFlows(count);
  }

  private hash(records: readonly FlowRecord[], from: number, count: number): void {
    const { hostHashes, flowHashes } = this;
    // This pass only loads the addresses' text. Storing the lengths keeps the compiler from dropping it.
    for (let at = 0; at < count; at++) {
      const { client, server } = records[from + at];
      flowHashes[at] = client.ip.length + server.ip.length;
    }
    for (let at = 0; at < count; at++) {
      const { vlan, client, server } = records[from + at];
      const a = (hostHashes[2 * at] = addressHash(client.ip));
      const b = (hostHashes[2 * at + 1] = addressHash(server.ip));
      flowHashes[at] = flowHash(vlan, a, client.port, b, server.port);
    }
  }

  private fetchHosts(count: number): number {
    const { hosts, hostHashes } = this;
    const found: Host[] = [];
    let sum = 0;
    for (let at = 0; at < count; at++) sum += hosts.first(hostHashes[at])?.hash ?? 0;
    for (let at = 0; at < count; at++) {
      const first = hosts.first(hostHashes[at]);
      const host = first?.hash === hostHashes[at] ? first : first?.nextInBucket;
      if (host) found.push(host);
    }
    for (const host of found) sum += host.sentPackets + host.latestSecond + host.osEvidence + host.retransmissions;
    for (const host of found) sum += host.first + host.touched + (host.usages?.sentBytes ?? 0) + host.ip.length;
    return sum;
  }

  private fetchFlows(count: number): number {
    const { flows, flowHashes } = this;
    const found: Flow[] = [];
    let sum = 0;
    for (let at = 0; at < count; at++) sum += flows.first(flowHashes[at])?.hash ?? 0;
    for (let at = 0; at < count; at++) {
      const first = flows.first(flowHashes[at]);
      const flow = first?.hash === flowHashes[at] ? first : first?.nextInBucket;
      if (flow) found.push(flow);
    }
    for (const flow of found) sum += flow.first + flow.touched + flow.peakByteRate;
    for (const { client, server } of found) sum += fetchEnd(client) + fetchEnd(server);
    return sum;
  }
}

const fetchEnd = (end: FlowEnd): number => end.port + end.bytes + end.rateUntil;
