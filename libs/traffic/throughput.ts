import type { InterfaceDetails } from '../contracts/traffic-views.js';
import { newTraffic, type Traffic } from '../flow/counters.js';

const WINDOW_SECONDS = 300;
const MAX_POINTS = 600;

type Series = InterfaceDetails['throughput'];

/** The series behind the dashboard's chart. */
export interface Throughput {
  add(second: number, packets: number, bytes: number): void;
  /** Spreads traffic evenly from one time to another. */
  spread(first: number, last: number, packets: number, bytes: number): void;
  series(): Series;
}

function addTo(buckets: Map<number, Traffic>, start: number, packets: number, bytes: number): void {
  let bucket = buckets.get(start);
  if (!bucket) buckets.set(start, (bucket = newTraffic()));
  bucket.packets += packets;
  bucket.bytes += bytes;
}

function pointsOf(buckets: Map<number, Traffic>, from: number, to: number, step: number): Series {
  const points: Series['points'] = [];
  for (let start = from; start <= to; start += step) {
    const { packets = 0, bytes = 0 } = buckets.get(start) ?? {};
    points.push([start, Math.round(packets), Math.round(bytes)]);
  }
  return { step, points };
}

/** The last five minutes of a live source, by the second. */
export class RecentThroughput implements Throughput {
  private readonly seconds = new Map<number, Traffic>();
  private readonly since: number;

  constructor(private readonly clock: () => number) {
    this.since = Math.floor(clock());
  }

  /** Probes report once a second, each at its own moment, so the second before last is the newest whole one. */
  private get newest(): number {
    return Math.floor(this.clock()) - 2;
  }

  add(second: number, packets: number, bytes: number): void {
    if (Math.abs(second - this.newest) > WINDOW_SECONDS) return;
    addTo(this.seconds, second, packets, bytes);
    if (this.seconds.size <= 3 * WINDOW_SECONDS) return;
    for (const old of this.seconds.keys()) if (Math.abs(old - this.newest) > WINDOW_SECONDS) this.seconds.delete(old);
  }

  spread(first: number, last: number, packets: number, bytes: number): void {
    const count = Math.floor(last) - Math.floor(first) + 1;
    const end = Math.min(last, this.newest + WINDOW_SECONDS);
    for (let second = Math.max(Math.floor(first), this.newest - WINDOW_SECONDS); second <= end; second++) {
      this.add(second, packets / count, bytes / count);
    }
  }

  current(): Traffic {
    return this.seconds.get(this.newest) ?? newTraffic();
  }

  series(): Series {
    return pointsOf(this.seconds, Math.max(this.since, this.newest - WINDOW_SECONDS + 1), this.newest, 1);
  }
}

/** All of a file or a Historical load. The step doubles as the span grows, which bounds the points. */
export class WholeThroughput implements Throughput {
  private buckets = new Map<number, Traffic>();
  private step = 1;
  private from = Infinity;
  private to = -Infinity;

  add(second: number, packets: number, bytes: number): void {
    this.cover(second, second);
    addTo(this.buckets, this.startOf(second), packets, bytes);
  }

  spread(first: number, last: number, packets: number, bytes: number): void {
    this.cover(first, last);
    for (let start = this.startOf(first); start <= last; start += this.step) {
      const share = last > first ? (Math.min(last, start + this.step) - Math.max(first, start)) / (last - first) : 1;
      addTo(this.buckets, start, packets * share, bytes * share);
    }
  }

  series(): Series {
    if (this.buckets.size === 0) return { step: this.step, points: [] };
    return pointsOf(this.buckets, this.startOf(this.from), this.startOf(this.to), this.step);
  }

  private startOf(time: number): number {
    return Math.floor(time / this.step) * this.step;
  }

  private cover(first: number, last: number): void {
    this.from = Math.min(this.from, first);
    this.to = Math.max(this.to, last);
    if (this.to - this.from < MAX_POINTS * this.step) return;
    while (this.to - this.from >= MAX_POINTS * this.step) this.step *= 2;
    const finer = this.buckets;
    this.buckets = new Map();
    for (const [start, { packets, bytes }] of finer) addTo(this.buckets, this.startOf(start), packets, bytes);
  }
}
