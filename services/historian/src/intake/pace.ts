import { setTimeout as delay } from 'node:timers/promises';

/** Fewer than this may be only the start or the end of a burst. */
const STEADY_ROUNDS = 3;

/**
 * Spaces out the rounds of a steady stream that intake keeps up with. A commit costs much the same for few entries as
 * for many, since it rewrites the totals of the same hosts.
 */
export class Pace {
  private steadyRounds = 0;
  private roundStart = performance.now();
  private pause = new AbortController();

  constructor(private readonly intervalMs: number) {}

  /** `keptUp`: the round had entries, and left none waiting. */
  async afterRound(keptUp: boolean): Promise<void> {
    this.steadyRounds = keptUp ? this.steadyRounds + 1 : 0;
    const leftMs = this.roundStart + this.intervalMs - performance.now();
    if (this.steadyRounds >= STEADY_ROUNDS && leftMs > 0) {
      await delay(leftMs, null, { signal: this.pause.signal }).catch(() => {});
    }
    this.roundStart = performance.now();
  }

  /** Someone waits for the entries: ends the pause, and makes none for the next rounds. */
  hurry(): void {
    this.steadyRounds = 0;
    this.pause.abort();
    this.pause = new AbortController();
  }
}
