import { MAX_REPORT_ENTRIES, type SecondTotals } from './batch.js';
import { newTraffic, type Traffic } from './counters.js';

/** The latest seconds each get an entry. The rest of a report's entries take earlier ones in coarser steps. */
export const EXACT_SECONDS = 2048;
const COARSE_ENTRIES = MAX_REPORT_ENTRIES - EXACT_SECONDS - 1;

/** Spreads traffic evenly over the seconds that it spans. Adding costs the same however long the span. */
export class Spread {
  /** By second: how the rate changes there. */
  private changes = new Map<number, Traffic>();
  private total = newTraffic();

  add(first: number, last: number, packets: number, bytes: number): void {
    const start = Math.floor(first);
    const end = Math.max(Math.ceil(last), start + 1);
    const seconds = end - start;
    this.change(start, packets / seconds, bytes / seconds);
    this.change(end, -packets / seconds, -bytes / seconds);
    this.total.packets += packets;
    this.total.bytes += bytes;
  }

  /** Whole numbers that add up to exactly what was added. Starts again from nothing. */
  take(): SecondTotals[] {
    const { changes, total } = this;
    this.changes = new Map();
    this.total = newTraffic();
    const times = Float64Array.from(changes.keys()).sort();
    const end = times[times.length - 1];
    const exactFrom = end - EXACT_SECONDS;
    const coarseStep = Math.ceil((exactFrom - times[0]) / COARSE_ENTRIES);
    const [rate, sum, given] = [newTraffic(), newTraffic(), newTraffic()];
    const entries: SecondTotals[] = [];
    for (let second = times[0], next = 0; second < end;) {
      const until = second < exactFrom ? Math.min(second + coarseStep, exactFrom) : second + 1;
      sum.packets += rate.packets * (until - second);
      sum.bytes += rate.bytes * (until - second);
      for (; times[next] < until; next++) {
        const change = changes.get(times[next]) as Traffic;
        rate.packets += change.packets;
        rate.bytes += change.bytes;
        sum.packets += change.packets * (until - times[next]);
        sum.bytes += change.bytes * (until - times[next]);
      }
      const packets = share(until === end ? total.packets : sum.packets, given.packets, total.packets);
      const bytes = share(until === end ? total.bytes : sum.bytes, given.bytes, total.bytes);
      if (packets > 0 || bytes > 0) entries.push([second, packets, bytes]);
      given.packets += packets;
      given.bytes += bytes;
      second = until;
    }
    return entries;
  }

  private change(second: number, packets: number, bytes: number): void {
    let change = this.changes.get(second);
    if (!change) this.changes.set(second, (change = newTraffic()));
    change.packets += packets;
    change.bytes += bytes;
  }
}

/** Rounding the running sum, and not each share, keeps errors from adding up. */
function share(sum: number, given: number, total: number): number {
  return Math.max(0, Math.min(Math.round(sum), total) - given);
}
