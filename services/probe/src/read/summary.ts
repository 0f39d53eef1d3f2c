import { MAX_REPORT_ENTRIES, type Batch, type NonIpTotals } from '../../../../libs/flow/batch.js';
import { addSourceCounters, newSourceCounters, type Traffic } from '../../../../libs/flow/counters.js';
import { applicationOf, type FlowRecord } from '../../../../libs/flow/record.js';
import { formatMac } from '../../../../libs/net/mac.js';
import type { InspectionLosses } from '../classify/classifier.js';

const LISTED_NON_IP_SENDERS = 20;

export interface ApplicationTotals extends Traffic {
  flows: number;
}

export function bytesOf(flow: FlowRecord): number {
  return flow.client.bytes + flow.server.bytes;
}

export function packetsOf(flow: FlowRecord): number {
  return flow.client.packets + flow.server.packets;
}

/** The totals of a whole input, from batches of whole flows. */
export class Summary {
  readonly counters = newSourceCounters();
  flows = 0;
  inspectionLosses: InspectionLosses | null = null;
  private readonly applications = new Map<string, ApplicationTotals>();
  private readonly nonIp = new Map<string, NonIpTotals>();

  add({ records, report }: Batch): void {
    for (const flow of records) this.addFlow(flow);
    if (!report) return;
    addSourceCounters(this.counters, report.counters);
    for (const sender of report.nonIp) this.addNonIp(sender);
  }

  /** Largest first. */
  byApplication(): [string, ApplicationTotals][] {
    return [...this.applications].sort(([, a], [, b]) => b.bytes - a.bytes);
  }

  toJSON(): object {
    const { packets, bytes, other, untracked, families, sizes } = this.counters;
    const nonIp = [...this.nonIp.values()]
      .map(([mac, vlan, ethertype, packets, bytes]) => ({ mac: formatMac(mac), vlan, ethertype, packets, bytes }))
      .sort((a, b) => b.bytes - a.bytes)
      .slice(0, LISTED_NON_IP_SENDERS);
    const applications = Object.fromEntries(this.byApplication());
    return {
      type: 'summary',
      packets,
      bytes,
      flows: this.flows,
      other,
      untracked,
      families,
      sizes,
      nonIp,
      applications,
      inspectionLosses: this.inspectionLosses,
    };
  }

  private addFlow(flow: FlowRecord): void {
    const name = applicationOf(flow);
    let totals = this.applications.get(name);
    if (!totals) this.applications.set(name, (totals = { flows: 0, packets: 0, bytes: 0 }));
    this.flows++;
    totals.flows++;
    totals.packets += packetsOf(flow);
    totals.bytes += bytesOf(flow);
  }

  private addNonIp(sender: NonIpTotals): void {
    const [mac, vlan, ethertype, packets, bytes] = sender;
    const key = `${mac} ${vlan} ${ethertype}`;
    const known = this.nonIp.get(key);
    if (known) this.nonIp.set(key, [mac, vlan, ethertype, known[3] + packets, known[4] + bytes]);
    else if (this.nonIp.size < MAX_REPORT_ENTRIES) this.nonIp.set(key, sender);
  }
}
