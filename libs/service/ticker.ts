import { messageOf } from '../runtime/errors.js';
import type { Logger } from '../runtime/logger.js';
import { MutedLog } from '../runtime/muted-log.js';

/** Repeats a task. Runs never overlap, and a failure is logged without flooding and without ending the ticks. */
export class Ticker {
  private readonly muted: MutedLog;
  private timer: NodeJS.Timeout | null = null;
  private current: Promise<void> | null = null;

  /** `what` completes "cannot ...". */
  constructor(
    private readonly what: string,
    private readonly intervalMs: number,
    private readonly task: () => void | Promise<void>,
    log: Logger,
  ) {
    this.muted = new MutedLog(log);
  }

  /** Runs the task now, and resolves when that first run ends. */
  start(): Promise<void> {
    this.timer = setInterval(() => void this.run(), this.intervalMs);
    return this.run();
  }

  /** Runs the task now, unless it is running. Never rejects. */
  run(): Promise<void> {
    return (this.current ??= Promise.resolve()
      .then(this.task)
      .catch((error) => this.muted.warn('task', `cannot ${this.what}: ${messageOf(error)}`))
      .finally(() => (this.current = null)));
  }

  async stop(): Promise<void> {
    if (this.timer) clearInterval(this.timer);
    await this.current;
  }
}
