import type { Failure, Outcome } from './protocol.js';
import type { RunSettings } from './run.js';
import { ScriptThread, type Assignment } from './script-thread.js';

const MAX_THREADS = 12;
/** So that one script that hangs, however often it is asked for, leaves threads for the others. */
const MAX_THREADS_PER_SCRIPT = 3;
const MAX_WAITING_PER_SCRIPT = 200;
/** A thread costs memory and takes about this long to start, so a job first waits this long for a busy one. */
const PATIENCE_MS = 100;
/** Once every thread has been on one job for this long, another starts before anyone has to wait for it. */
const STUCK_MS = 1000;
const IDLE_MS = 20_000;

interface Waiting {
  assignment: Assignment;
  since: number;
  settle(outcome: Outcome | Promise<Outcome>): void;
}

const BUSY: Failure = { kind: 'busy', message: 'too many scripts are running; try again shortly' };

/** Keeps one thread warm, starts more while jobs wait, and retires them when they idle. */
export class ScriptPool {
  private threads: ScriptThread[] = [];
  private waiting: Waiting[] = [];
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly settings: RunSettings) {}

  get size(): number {
    return this.threads.length;
  }

  warmUp(): void {
    this.dispatch();
  }

  run(assignment: Assignment): Promise<Outcome> {
    const alike = this.waiting.filter((other) => other.assignment.job.script === assignment.job.script);
    if (this.closed || alike.length >= MAX_WAITING_PER_SCRIPT) return Promise.resolve({ failure: BUSY });
    return new Promise((settle) => {
      this.waiting.push({ assignment, since: performance.now(), settle });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    this.refuse(BUSY);
    await Promise.all(this.threads.map((thread) => thread.end()));
  }

  private dispatch(): void {
    if (this.closed) return;
    this.threads = this.threads.filter((thread) => !thread.ended);
    const now = performance.now();
    this.waiting = this.waiting.filter((waiting) => !this.tryToSettle(waiting, now));
    const overdue = this.waiting.some((waiting) => now - waiting.since >= PATIENCE_MS && this.mayStart(waiting));
    const canGrow = this.threads.length < MAX_THREADS && this.threads.every((thread) => thread.ready);
    const allStuck = this.threads.every((thread) => thread.job && now - thread.since > STUCK_MS);
    if (canGrow && (overdue || allStuck)) this.addThread();

    clearTimeout(this.timer);
    const isBusy = this.waiting.length > 0 || this.threads.some((thread) => thread.job);
    if (isBusy) this.timer = setTimeout(() => this.dispatch(), PATIENCE_MS / 2);
    else if (this.threads.length > 1) this.timer = setTimeout(() => this.dispatch(), IDLE_MS / 2).unref();
    // The oldest free thread always gets the job, so the spare ones fall idle.
    const spare = this.threads.findLast((thread) => thread.ready && !thread.job && now - thread.since > IDLE_MS);
    if (spare && this.threads.length > 1) void spare.end();
  }

  private tryToSettle(waiting: Waiting, now: number): boolean {
    const free = this.threads.find((thread) => thread.ready && !thread.job);
    if (free && this.mayStart(waiting)) waiting.settle(free.run(waiting.assignment));
    else if (now - waiting.since > this.settings.limits.seconds * 2000 + IDLE_MS) waiting.settle({ failure: BUSY });
    else return false;
    return true;
  }

  private mayStart({ assignment }: Waiting): boolean {
    const running = this.threads.filter((thread) => thread.job?.script === assignment.job.script);
    return running.length < MAX_THREADS_PER_SCRIPT;
  }

  private addThread(): void {
    const thread = new ScriptThread(this.settings, (startFailure) => {
      if (!startFailure) return this.dispatch();
      // Starting another at once would fail the same way, for ever; the next job tries again.
      this.threads = this.threads.filter((other) => other !== thread);
      if (this.threads.length === 0) this.refuse(startFailure);
    });
    this.threads.push(thread);
  }

  private refuse(failure: Failure): void {
    for (const waiting of this.waiting.splice(0)) waiting.settle({ failure });
  }
}
