import { Queue, Worker } from 'bullmq';
import type { RedisAddress } from '../../../../../libs/redis/address.js';
import { KEY_PREFIX, RECONNECT_MS } from '../../../../../libs/redis/connection.js';

/** A finished job's id stays taken for this long, which must outlast any difference between the replicas' clocks. */
const REMEMBER_SECONDS = 300;

/**
 * The ticks of one callback. Every replica offers every tick under the same job id, so it is queued once,
 * and one replica at a time runs them. A tick whose replica dies is not run again.
 */
export class CallbackQueue {
  private readonly queue: Queue<{ tick: number }>;
  private readonly worker: Worker<{ tick: number }>;

  constructor(name: string, address: RedisAddress, run: (tick: number) => Promise<void>) {
    const connection = { ...address, retryStrategy: () => RECONNECT_MS };
    const settings = { connection, prefix: `${KEY_PREFIX}callbacks` };
    const streams = { events: { maxLen: 10 } };
    this.queue = new Queue(name, { ...settings, streams, connection: { ...connection, enableOfflineQueue: false } });
    this.worker = new Worker(name, (job) => run(job.data.tick), { ...settings, maxStalledCount: 0 });
    // The api's own connection already reports that Redis is away.
    this.queue.on('error', () => undefined);
    this.worker.on('error', () => undefined);
  }

  async offer(tick: number): Promise<void> {
    const keep = { age: REMEMBER_SECONDS };
    await this.queue.setGlobalConcurrency(1);
    await this.queue.add('tick', { tick }, { jobId: `at-${tick}`, removeOnComplete: keep, removeOnFail: keep });
  }

  /** Hands on the running job, if any, unless Redis is away. */
  async close(redisIsUp: boolean): Promise<void> {
    await Promise.all([this.worker.close(!redisIsUp), this.queue.close()]);
  }
}
