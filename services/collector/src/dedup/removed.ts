import type { SecondTotals, SourceReport } from '../../../../libs/flow/batch.js';
import { addSizes, addTraffic, newSourceCounters, type Traffic } from '../../../../libs/flow/counters.js';
import type { FlowRecord } from '../../../../libs/flow/record.js';

function less(total: Traffic, part: Traffic): Traffic {
  return { packets: Math.max(0, total.packets - part.packets), bytes: Math.max(0, total.bytes - part.bytes) };
}

/** Whole numbers in the same proportions, whose sum is `share` of what it was. */
function scaled(values: number[], share: number): number[] {
  let [sum, given] = [0, 0];
  return values.map((value) => {
    const before = given;
    given = Math.round((sum += value) * share);
    return given - before;
  });
}

/** The duplicates in one round of a probe's updates, which its report still counts. */
export class Removed {
  private counters = newSourceCounters();

  get isEmpty(): boolean {
    return this.counters.packets + this.counters.bytes === 0;
  }

  add(record: FlowRecord, kept: FlowRecord | null, isV6: boolean): void {
    if (kept === record) return;
    for (const end of ['client', 'server'] as const) {
      const side = record[end];
      const duplicate = kept ? less(side, kept[end]) : side;
      addTraffic(this.counters, duplicate);
      addTraffic(this.counters.families[isV6 ? 'ipv6' : 'ipv4'], duplicate);
      if (side.sizes && duplicate.packets > 0)
        addSizes(this.counters.sizes, scaled(side.sizes, duplicate.packets / side.packets));
    }
  }

  /** A copy of the report without them. Starts the next round. */
  takeOutOf(report: SourceReport): SourceReport {
    const [whole, removed] = [report.counters, this.counters];
    this.counters = newSourceCounters();
    const left = less(whole, removed);
    const families = {
      ...whole.families,
      ipv4: less(whole.families.ipv4, removed.families.ipv4),
      ipv6: less(whole.families.ipv6, removed.families.ipv6),
    };
    const sizes = whole.sizes.map((count, bucket) => Math.max(0, count - removed.sizes[bucket]));
    const packets = scaled(
      report.seconds.map((entry) => entry[1]),
      left.packets / (whole.packets || 1),
    );
    const bytes = scaled(
      report.seconds.map((entry) => entry[2]),
      left.bytes / (whole.bytes || 1),
    );
    const seconds = report.seconds.map(([second], at): SecondTotals => [second, packets[at], bytes[at]]);
    return { ...report, counters: { ...whole, ...left, families, sizes }, seconds };
  }
}
