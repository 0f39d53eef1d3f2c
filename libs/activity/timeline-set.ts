import type { TimelineData, TimelineKind } from '../contracts/activity-queries.js';
import { RecordKind, type FlowRecord } from '../flow/record.js';
import { DAY_SECONDS, dayOf } from './days.js';
import { Timeline, type BitmapBudget } from './timeline.js';

/** The seconds in which a record's packets passed, as far as it tells. One object serves all records. */
export class RecordSpan {
  day = 0;
  /** Seconds of the day, both inclusive. `first` is negative if the record began on an earlier day. */
  first = 0;
  last = 0;
  /** There are enough packets for each second between the two to have had one. */
  isDense = false;

  /** A probe's update covers one round: a second of a live source, or a minute of a file. */
  read({ kind, first, last, client, server }: FlowRecord, isLive: boolean): void {
    const roundStart = kind & RecordKind.SLICE ? 0 : isLive ? last - 1 : last - (last % 60);
    const startsInRound = first >= roundStart;
    this.day = dayOf(last);
    this.last = (last - this.day) | 0;
    this.first = Math.max(Math.floor(startsInRound ? first : roundStart) - this.day, -DAY_SECONDS) | 0;
    this.isDense = client.packets + server.packets > this.last - this.first;
    if (this.first > this.last || (!startsInRound && (isLive || !this.isDense))) this.first = this.last;
  }
}

export interface TimelineOwner {
  timeline: Timeline | null;
  readonly kind: TimelineKind;
  readonly name: string;
  /** Its timeline goes to the historian. */
  readonly isSaved: boolean;
}

/** Keeps the timelines of some owners within one budget of bitmaps, and gathers what is to be saved of them. */
export class TimelineSet {
  private readonly budget: BitmapBudget;
  private unsent: TimelineData[] = [];

  constructor(maxBitmaps: number) {
    this.budget = { left: maxBitmaps };
  }

  mark(owner: TimelineOwner, { day, first, last, isDense }: RecordSpan): void {
    if (first < 0) this.markDay(owner, day - DAY_SECONDS, first + DAY_SECONDS, isDense ? DAY_SECONDS : null);
    else if (!isDense && first < last) this.markDay(owner, day, first, null);
    this.markDay(owner, day, isDense ? Math.max(first, 0) : last, last + 1);
  }

  /** Queues what is new in the owner's timeline. */
  save({ timeline, kind, name, isSaved }: TimelineOwner): void {
    if (!timeline || !isSaved) return;
    const runs = timeline.takeUnsaved();
    if (runs.length > 0) this.unsent.push({ kind, name, day: timeline.day, runs, approximate: timeline.approximate });
  }

  release(owner: TimelineOwner): void {
    this.save(owner);
    owner.timeline?.release();
    owner.timeline = null;
  }

  takeUnsent(): TimelineData[] {
    return this.unsent.splice(0);
  }

  /** A null `to` marks one second. */
  private markDay(owner: TimelineOwner, day: number, from: number, to: number | null): void {
    const end = to ?? from + 1;
    if (owner.timeline && owner.timeline.day > day) {
      const { kind, name, isSaved } = owner;
      if (isSaved) this.unsent.push({ kind, name, day, runs: [from, end], approximate: false });
      return;
    }
    if (owner.timeline && owner.timeline.day < day) this.release(owner);
    (owner.timeline ??= new Timeline(day, this.budget)).mark(from, end);
  }
}
