import type { Flow } from '../../../../libs/traffic/flow.js';

/** Counts kept at once: one for each key in each second. */
const MAX_COUNTS = 131_072;
/** A second is forgotten when nothing was added to it for this long. It outlasts the longest run that is looked for. */
const KEEP_SECONDS = 15;

interface Second {
  counts: Map<number, number>;
  /** The clock at the first `take` after it last grew; null until then. */
  touched: number | null;
}

/** A key that is over the limit in seconds that have grown since the last `take`. */
interface Excess {
  flow: Flow;
  hasOneClient: boolean;
  seconds: Set<number>;
}

/** Seconds in a row, each over the limit. `flow` is one of those that were counted. */
export interface Burst extends Omit<Excess, 'seconds'> {
  first: number;
  last: number;
  peak: number;
}

/**
 * Finds sustained rates. It counts by the second in which things happened, since a file's records come a minute at
 * a time, and an exporter's or a backlog's late and out of order.
 */
export class RateMeter {
  limit = Infinity;
  /** Events that found the meter full. */
  untracked = 0;
  private readonly seconds = new Map<number, Second>();
  private readonly excesses = new Map<number, Excess>();
  private size = 0;

  /** `sustained` is the seconds in a row that make a burst. */
  constructor(private readonly sustained: number) {}

  add(key: number, second: number, count: number, flow: Flow): void {
    let bin = this.seconds.get(second);
    const before = bin?.counts.get(key);
    if (before === undefined) {
      if (this.size >= MAX_COUNTS) return void this.untracked++;
      this.size++;
    }
    if (!bin) this.seconds.set(second, (bin = { counts: new Map(), touched: null }));
    const total = (before ?? 0) + count;
    bin.counts.set(key, total);
    bin.touched = null;
    if (total > this.limit) this.noteExcess(key, second, flow);
  }

  /** The bursts that began or grew since the last call. */
  take(now: number): Burst[] {
    const bursts = [...this.excesses].flatMap(([key, excess]) => this.burstsOf(key, excess));
    this.excesses.clear();
    const isCrowded = this.size > MAX_COUNTS / 2;
    for (const [second, bin] of this.seconds) {
      const age = now - (bin.touched ??= now);
      if (age > KEEP_SECONDS) this.forget(second, bin, Infinity);
      // Forged sources would otherwise fill the meter, each with a count that can no longer matter.
      else if (isCrowded) this.forget(second, bin, this.limit / 2);
    }
    return bursts;
  }

  private forget(second: number, { counts }: Second, below: number): void {
    this.size -= counts.size;
    if (below === Infinity) return void this.seconds.delete(second);
    for (const [key, count] of counts) if (count < below) counts.delete(key);
    this.size += counts.size;
    if (counts.size === 0) this.seconds.delete(second);
  }

  private noteExcess(key: number, second: number, flow: Flow): void {
    const excess = this.excesses.get(key);
    if (!excess) return void this.excesses.set(key, { flow, hasOneClient: true, seconds: new Set([second]) });
    excess.seconds.add(second);
    if (flow.client.host !== excess.flow.client.host) excess.hasOneClient = false;
  }

  private burstsOf(key: number, { flow, hasOneClient, seconds }: Excess): Burst[] {
    const countAt = (second: number): number => this.seconds.get(second)?.counts.get(key) ?? 0;
    const bursts: Burst[] = [];
    let end = -Infinity;
    for (const second of [...seconds].sort((a, b) => a - b)) {
      if (second < end) continue;
      let first = second;
      while (countAt(first - 1) > this.limit) first--;
      let peak = 0;
      for (end = first; countAt(end) > this.limit; end++) peak = Math.max(peak, countAt(end));
      if (end - first >= this.sustained) bursts.push({ flow, hasOneClient, first, last: end, peak });
    }
    return bursts;
  }
}
