import type { Flow } from '../../../../libs/traffic/flow.js';

const WINDOW_SECONDS = 60;
const MAX_KEYS = 32_768;
/** Values beyond the first of each key, in all. */
const MAX_VALUES = 262_144;

export interface Spread {
  /** The first of those that were counted. */
  flow: Flow;
  first: number;
  last: number;
  /** Different values since `first`. */
  count: number;
}

interface Window extends Spread {
  firstValue: number;
  /** Made on demand, since most keys never get a second value. */
  others: Set<number> | null;
  /** The clock at the first `take` after it began; null until then. */
  begun: number | null;
}

/** Finds keys that go with many different values within a minute, such as a pair of hosts with many ports. */
export class SpreadMeter {
  limit = Infinity;
  /** Events that found the meter full. */
  untracked = 0;
  private readonly windows = new Map<number, Window>();
  private readonly grown = new Set<Window>();
  private values = 0;

  add(key: number, value: number, time: number, flow: Flow): void {
    const window = this.windows.get(key);
    if (!window || Math.abs(time - window.first) > WINDOW_SECONDS) return this.begin(key, value, time, flow);
    if (value === window.firstValue || window.others?.has(value)) return;
    if (this.values >= MAX_VALUES) return void this.untracked++;
    (window.others ??= new Set()).add(value);
    this.values++;
    window.first = Math.min(window.first, time);
    window.last = Math.max(window.last, time);
    if (++window.count >= this.limit) this.grown.add(window);
  }

  /** The spreads at or over the limit that grew since the last call. */
  take(now: number): Spread[] {
    const spreads = [...this.grown];
    this.grown.clear();
    // Forged sources would otherwise fill the meter, each with a single value.
    const isCrowded = this.windows.size > MAX_KEYS / 2;
    for (const [key, window] of this.windows) {
      if (now - (window.begun ??= now) > WINDOW_SECONDS || (isCrowded && window.count === 1)) this.forget(key);
    }
    return spreads;
  }

  private begin(key: number, firstValue: number, time: number, flow: Flow): void {
    this.forget(key);
    if (this.windows.size >= MAX_KEYS) return void this.untracked++;
    this.windows.set(key, { flow, first: time, last: time, count: 1, firstValue, others: null, begun: null });
  }

  private forget(key: number): void {
    this.values -= this.windows.get(key)?.others?.size ?? 0;
    this.windows.delete(key);
  }
}
