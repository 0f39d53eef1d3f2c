import type { Redis } from 'ioredis';
import type { ServiceRegistry, ServiceReport } from '../redis/service-registry.js';
import { REDIS_AWAY, redisTrouble } from '../redis/trouble.js';
import { productVersion } from '../runtime/install.js';
import type { Logger } from '../runtime/logger.js';
import type { Health } from './health.js';
import { Ticker } from './ticker.js';

const INTERVAL_MS = 2000;

/** Tells the System page that this service is alive, and how it is doing. Each beat also tries whether Redis stores. */
export class Heartbeat {
  private readonly ticker: Ticker;
  private readonly version = productVersion();
  private readonly startedAt = Math.floor(Date.now() / 1000);
  private trouble: string | null = null;

  constructor(
    private readonly identity: { service: string; instance: string },
    private readonly health: Health,
    private readonly registry: ServiceRegistry,
    redis: Redis,
    log: Logger,
  ) {
    const beat = async (): Promise<void> => {
      if (redis.status !== 'ready') return;
      try {
        await registry.report(this.report());
        this.trouble = null;
      } catch (error) {
        this.trouble = redisTrouble(redis, error);
        throw error;
      }
    };
    health.require(() => (redis.status === 'ready' ? this.trouble : REDIS_AWAY));
    this.ticker = new Ticker("report this service's health", INTERVAL_MS, beat, log);
  }

  onApplicationBootstrap(): Promise<void> {
    return this.ticker.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.ticker.stop();
    await this.registry.withdraw(this.report()).catch(() => {});
  }

  private report(): ServiceReport {
    const { identity, version, startedAt, health } = this;
    const memoryBytes = process.memoryUsage.rss();
    // A report that arrives shows that the trouble is over.
    const problems = health.problems().filter((problem) => problem !== this.trouble);
    return { ...identity, version, startedAt, memoryBytes, problems, figures: health.figures() };
  }
}
