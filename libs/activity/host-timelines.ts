import type { TimelineData } from '../contracts/activity-queries.js';
import type { Host } from '../traffic/host.js';
import { noteSeconds } from './recent-seconds.js';
import type { Timeline } from './timeline.js';
import { TimelineSet, type RecordSpan, type TimelineOwner } from './timeline-set.js';

/** 22 MB and 5.5 MB. Apart, so that a scan from outside cannot coarsen the timelines of local hosts. */
const LOCAL_BITMAPS = 2048;
const REMOTE_BITMAPS = 512;
/** Local hosts that have left memory and whose timelines wait for their return. */
const MAX_RESTING = 16_384;

export class HostTimeline implements TimelineOwner {
  timeline: Timeline | null = null;

  constructor(
    /** The host's key. */
    readonly name: string,
    readonly isLocal: boolean,
    readonly isSaved: boolean,
  ) {}

  get kind(): 'host' {
    return 'host';
  }
}

/** The timelines of one interface's hosts. That of a local host outlasts its idle spells. */
export class HostTimelines {
  private readonly local = new TimelineSet(LOCAL_BITMAPS);
  private readonly remote = new TimelineSet(REMOTE_BITMAPS);
  private readonly present = new Map<Host, HostTimeline>();
  /** By key, the longest gone first. */
  private readonly resting = new Map<string, HostTimeline>();
  /** The first day seen. Seconds since then are small integers. */
  private origin: number | undefined;

  constructor(private readonly savesLocal: boolean) {}

  of(host: Host): HostTimeline | undefined {
    return this.present.get(host) ?? this.resting.get(host.key);
  }

  restingAt(key: string): HostTimeline | undefined {
    return this.resting.get(key);
  }

  mark(host: Host, span: RecordSpan): void {
    const day = span.day - (this.origin ??= span.day);
    if (!noteSeconds(host, (day + span.first) | 0, (day + span.last) | 0, span.isDense)) return;
    const owner = this.present.get(host) ?? this.admit(host);
    this.setOf(owner).mark(owner, span);
  }

  remove(hosts: readonly Host[]): void {
    for (const host of hosts) {
      const owner = this.present.get(host);
      if (!owner) continue;
      this.present.delete(host);
      if (owner.isLocal) this.resting.set(owner.name, owner);
      else this.remote.release(owner);
    }
    for (const [key, owner] of this.resting) {
      if (this.resting.size <= MAX_RESTING) break;
      this.resting.delete(key);
      this.local.release(owner);
    }
  }

  /** What must be saved because its timeline is gone; with `all`, whatever is new. */
  takeUnsent(all: boolean): TimelineData[] {
    for (const owners of all && this.savesLocal ? [this.present, this.resting] : []) {
      for (const owner of owners.values()) this.local.save(owner);
    }
    return this.local.takeUnsent();
  }

  private setOf({ isLocal }: HostTimeline): TimelineSet {
    return isLocal ? this.local : this.remote;
  }

  private admit(host: Host): HostTimeline {
    const { key } = host;
    const isLocal = host.network !== null;
    const owner = this.resting.get(key) ?? new HostTimeline(key, isLocal, isLocal && this.savesLocal);
    this.resting.delete(key);
    this.present.set(host, owner);
    return owner;
  }
}
