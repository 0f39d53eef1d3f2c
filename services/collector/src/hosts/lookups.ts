import type { CappedCache } from '../../../../libs/redis/capped-cache.js';
import type { HostSweep } from './host-sweep.js';

export const ROUND_MS = 250;
const MAX_IN_FLIGHT = 64;
const CACHE_READ = 256;
const CACHE_READS_PER_ROUND = 16;
/** A sweep waits while so many addresses do, times its rank from the last. So an earlier sweep can always go on. */
const WAITING_PER_RANK = 512;

export interface Question {
  /** From the most urgent. Each rank has a sweep for each interface. */
  ranks: HostSweep[][];
  cache: CappedCache;
  /** Gives the text to cache, also when there is no record. Rejects if the look-up fails, which is not cached. */
  ask(ip: string): Promise<string>;
  use(ip: string, answer: string): void;
}

/** Asks one question about each host: first of the cache, in batches, and then of DNS, at a bounded rate. */
export class Lookups {
  readonly counts = { sent: 0, failed: 0 };
  private readonly waiting = new Set<string>();
  private readonly asked = new Set<string>();
  private answers: [ip: string, answer: string][] = [];
  private credit = 0;

  constructor(
    private readonly question: Question,
    private readonly perSecond: number,
  ) {}

  /** Call it every `ROUND_MS`. While Redis is away it rejects, and asks nothing. */
  async round(): Promise<void> {
    await this.storeAnswers();
    const { ranks } = this.question;
    for (const [rank, sweeps] of ranks.entries()) {
      for (const sweep of sweeps) await this.readCache(sweep, (ranks.length - rank) * WAITING_PER_RANK);
    }
    this.send();
  }

  async storeAnswers(): Promise<void> {
    const answers = [...this.answers];
    if (answers.length === 0) return;
    await this.question.cache.write(answers);
    this.answers = this.answers.slice(answers.length);
    for (const [ip] of answers) this.asked.delete(ip);
  }

  private async readCache(sweep: HostSweep, maxWaiting: number): Promise<void> {
    for (let read = 0; read < CACHE_READS_PER_ROUND && this.waiting.size < maxWaiting; read++) {
      const addresses = sweep.next(CACHE_READ);
      if (addresses.length === 0) return;
      const cached = await this.question.cache.read(addresses).catch((error: unknown) => {
        sweep.restart();
        throw error;
      });
      addresses.forEach((ip, at) => {
        const answer = cached[at] ?? this.answers.find(([answered]) => answered === ip)?.[1];
        if (answer !== undefined) this.question.use(ip, answer);
        else if (!this.asked.has(ip)) this.waiting.add(ip);
      });
    }
  }

  private send(): void {
    // Only the fraction carries over, so a quiet spell earns no burst.
    this.credit = (this.credit % 1) + (this.perSecond * ROUND_MS) / 1000;
    for (const ip of this.waiting) {
      if (this.credit < 1 || this.asked.size >= Math.max(MAX_IN_FLIGHT, this.perSecond)) return;
      this.credit--;
      this.waiting.delete(ip);
      void this.ask(ip);
    }
  }

  private async ask(ip: string): Promise<void> {
    this.asked.add(ip);
    this.counts.sent++;
    try {
      const answer = await this.question.ask(ip);
      this.question.use(ip, answer);
      this.answers.push([ip, answer]);
    } catch {
      this.counts.failed++;
      this.asked.delete(ip);
    }
  }
}
