import type { AggregationKind } from '../contracts/activity-queries.js';
import { Exchange } from '../traffic/host.js';
import type { Timeline } from './timeline.js';
import type { TimelineOwner } from './timeline-set.js';

const RATE_SECONDS = 5;

/** The key of the hosts that are not listed one by one. */
export const OTHER_HOSTS = '';

/** What one host exchanged with an aggregation over one protocol. Every total is a sum of these. */
export class Share extends Exchange {
  queries = 0;
  first = Infinity;
  last = -Infinity;
  private window = 0;
  private windowBytes = 0;
  private previousBytes = 0;

  constructor(
    readonly aggregation: Aggregation,
    readonly protocol: string,
    readonly next: Share | null,
  ) {
    super();
  }

  /** `now` is the model's clock. */
  meter(bytes: number, now: number): void {
    const window = Math.floor(now / RATE_SECONDS);
    if (window !== this.window) {
      this.previousBytes = window === this.window + 1 ? this.windowBytes : 0;
      this.windowBytes = 0;
      this.window = window;
    }
    this.windowBytes += bytes;
  }

  /** Bytes a second in the last whole window. */
  rateAt(now: number): number {
    const age = Math.floor(now / RATE_SECONDS) - this.window;
    return (age === 0 ? this.previousBytes : age === 1 ? this.windowBytes : 0) / RATE_SECONDS;
  }

  absorb(other: Share): void {
    this.add(other.sentPackets, other.sentBytes, other.receivedPackets, other.receivedBytes);
    this.queries += other.queries;
    this.first = Math.min(this.first, other.first);
    this.last = Math.max(this.last, other.last);
  }
}

/** A pseudo-host: all the traffic that goes with one name. It sends what the flows' servers send. */
export class Aggregation implements TimelineOwner {
  timeline: Timeline | null = null;
  tracked = false;
  /** The model's clock at the last update; drives expiry. */
  touched = 0;
  isRemoved = false;
  /** By the key of the contacting host; a list with one share for each protocol. */
  readonly shares = new Map<string, Share>();

  constructor(
    readonly kind: AggregationKind,
    readonly name: string,
    private readonly savesTimeline: boolean,
  ) {}

  get isSaved(): boolean {
    return this.savesTimeline && this.tracked;
  }

  get listedHosts(): number {
    return this.shares.size - Number(this.shares.has(OTHER_HOSTS));
  }

  shareOf(hostKey: string, protocol: string): Share {
    const head = this.shares.get(hostKey) ?? null;
    for (let share = head; share; share = share.next) if (share.protocol === protocol) return share;
    const share = new Share(this, protocol, head);
    this.shares.set(hostKey, share);
    return share;
  }

  /** Counts a host among the others from now on. */
  unlist(hostKey: string): void {
    for (let share = this.shares.get(hostKey) ?? null; share; share = share.next) {
      this.shareOf(OTHER_HOSTS, share.protocol).absorb(share);
    }
    this.shares.delete(hostKey);
  }
}
