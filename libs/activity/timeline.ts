import { DayBitmap } from './day-bitmap.js';
import { DAY_SECONDS } from './days.js';
import { addRun, closeShortestPause, secondsIn } from './runs.js';

/** A timeline with more runs takes a bitmap, or else closes its shortest pauses. */
export const MAX_RUNS = 32;

/** The bitmaps that a set of timelines may still take. */
export interface BitmapBudget {
  left: number;
}

/** The seconds of one day in which something had traffic. Most hosts are brief, and need two numbers. */
export class Timeline {
  /** Pauses were closed, and count as active. */
  approximate = false;
  /** The earliest second that was marked since the last `takeUnsaved`. */
  private unsavedFrom = DAY_SECONDS;
  private seconds: number[] | DayBitmap | null = null;

  constructor(
    readonly day: number,
    private readonly budget: BitmapBudget,
  ) {}

  /** `from` up to `to`, in seconds of the day. */
  mark(from: number, to: number): void {
    if (from < this.unsavedFrom) this.unsavedFrom = from;
    const { seconds } = this;
    if (seconds === null) this.seconds = [from, to];
    else if (seconds instanceof DayBitmap) seconds.add(from, to);
    else this.addToRuns(seconds, from, to);
  }

  runs(from = 0): number[] {
    const seconds = this.seconds ?? [];
    if (seconds instanceof DayBitmap) return seconds.runsFrom(from);
    return seconds.filter((_, at) => seconds[at | 1] > from);
  }

  /** Runs that hold all that was marked since the last call. */
  takeUnsaved(): number[] {
    const runs = this.runs(this.unsavedFrom);
    this.unsavedFrom = DAY_SECONDS;
    return runs;
  }

  get activeSeconds(): number {
    const seconds = this.seconds ?? [];
    return seconds instanceof DayBitmap ? seconds.countShared(seconds) : secondsIn(seconds);
  }

  secondsSharedWith(other: DayBitmap): number {
    const seconds = this.seconds ?? [];
    return seconds instanceof DayBitmap ? other.countShared(seconds) : other.countIn(seconds);
  }

  /** Empties it, and gives its bitmap back. */
  release(): void {
    if (this.seconds instanceof DayBitmap) this.budget.left++;
    this.seconds = null;
  }

  private addToRuns(runs: number[], from: number, to: number): void {
    const lengthBefore = runs.length;
    addRun(runs, from, to);
    if (runs.length <= lengthBefore) return;
    if (runs.length > 2 * MAX_RUNS && this.budget.left > 0) {
      this.budget.left--;
      this.seconds = new DayBitmap(runs);
      return;
    }
    if (runs.length > 2 * MAX_RUNS) {
      closeShortestPause(runs);
      this.approximate = true;
    }
    // An array that has grown keeps half as much again in reserve; a copy keeps none.
    this.seconds = runs.slice();
  }
}
