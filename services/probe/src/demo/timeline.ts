/** Something that happens over time. It yields the seconds to wait before it goes on. */
export type Script<Result = void> = Generator<number, Result, void>;

interface Waiting {
  due: number;
  script: Script<unknown>;
}

/** Runs scripts side by side in simulated time, always the one that is due first. */
export class Timeline {
  /** A binary min-heap on `due`. */
  private readonly waiting: Waiting[] = [];

  /** `now` is in Unix seconds. */
  constructor(public now: number) {}

  start(script: Script<unknown>, delay = 0): void {
    const { waiting } = this;
    const entry = { due: this.now + delay, script };
    let at = waiting.length;
    for (let parent = (at - 1) >> 1; at > 0 && waiting[parent].due > entry.due; parent = (at - 1) >> 1) {
      waiting[at] = waiting[parent];
      at = parent;
    }
    waiting[at] = entry;
  }

  advanceTo(time: number): void {
    const { waiting } = this;
    while (waiting.length > 0 && waiting[0].due <= time) {
      // It stays on top while it runs, since nothing that it starts can be due earlier.
      const first = waiting[0];
      this.now = first.due;
      const step = first.script.next();
      if (!step.done) first.due += step.value;
      const entry = step.done ? waiting.pop() : first;
      if (entry && waiting.length > 0) this.sinkFromTop(entry);
    }
    this.now = Math.max(this.now, time);
  }

  private sinkFromTop(entry: Waiting): void {
    const { waiting } = this;
    let at = 0;
    for (let child = 1; child < waiting.length; child = 2 * at + 1) {
      if (child + 1 < waiting.length && waiting[child + 1].due < waiting[child].due) child++;
      if (waiting[child].due >= entry.due) break;
      waiting[at] = waiting[child];
      at = child;
    }
    waiting[at] = entry;
  }
}
