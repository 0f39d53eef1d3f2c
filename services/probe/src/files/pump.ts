import type { Engine } from '../engine.js';
import type { CaptureInput } from './capture-input.js';

const ROUND_MILLISECONDS = 1000;
/** Each round repeats every flow that moved, so with a large table they come less often than each second. */
const FLOWS_PER_ROUND_SECOND = 20_000;

/** Reads an input into an engine as fast as the consumer allows, with rounds by wall time. */
export class Pump {
  private isStopped = false;
  private wake = (): void => {};

  constructor(private readonly input: CaptureInput) {}

  /** Finishes the engine, also if reading fails part of the way. Gives false if it was stopped. */
  async run(engine: Engine, room: () => Promise<void>): Promise<boolean> {
    // No rounds pile up while the consumer holds the input back.
    let hasNews = true;
    let waited = 0;
    const rounds = setInterval(() => {
      if (!hasNews || ++waited < engine.activeFlows / FLOWS_PER_ROUND_SECOND) return;
      engine.flush();
      hasNews = false;
      waited = 0;
    }, ROUND_MILLISECONDS);
    let isComplete = false;
    try {
      isComplete = await this.input.read(engine.queued, () => {
        hasNews = true;
        return this.unlessStopped(room());
      });
      return isComplete;
    } finally {
      clearInterval(rounds);
      engine.finish(isComplete);
    }
  }

  stop(): void {
    this.isStopped = true;
    this.input.stop();
    this.wake();
  }

  private unlessStopped(wait: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.wake = resolve;
      wait.then(resolve, reject);
      if (this.isStopped) resolve();
    });
  }
}
