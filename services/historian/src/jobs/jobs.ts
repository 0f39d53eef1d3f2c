import { Inject, Injectable } from '@nestjs/common';
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import type { RedisAddress } from '../../../../libs/redis/address.js';
import { KEY_PREFIX, RECONNECT_MS } from '../../../../libs/redis/connection.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, REDIS_ADDRESS } from '../../../../libs/service/tokens.js';

const QUEUE = 'historian';
const PREFIX = `${KEY_PREFIX}jobs`;
const CONCURRENCY = 4;

/** `stopping` aborts at shutdown. A job may run again after a crash, so it must be safe to repeat. */
export type JobHandler<Data> = (data: Data, stopping: AbortSignal) => Promise<void>;

/** Queues a job, unless one with the same key waits or runs. */
export type AddJob<Data> = (key: string, data: Data) => Promise<void>;

/** The historian's BullMQ queue. Define jobs in a constructor. */
@Injectable()
export class Jobs {
  private readonly handlers = new Map<string, JobHandler<never>>();
  private readonly tickers: Ticker[] = [];
  private readonly running = new Set<Promise<void>>();
  private readonly stopping = new AbortController();
  private readonly muted: MutedLog;
  private readonly queue: Queue;
  private readonly worker: Worker;

  constructor(
    @Inject(Redis) redis: Redis,
    @Inject(REDIS_ADDRESS) address: RedisAddress,
    @Inject(LOG) private readonly log: Logger,
  ) {
    this.muted = new MutedLog(log);
    const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
    this.queue = new Queue(QUEUE, { connection: redis, prefix: PREFIX, defaultJobOptions });
    this.worker = new Worker(QUEUE, ({ name, data }) => this.process(name, data as never), {
      connection: { ...address, retryStrategy: () => RECONNECT_MS },
      prefix: PREFIX,
      concurrency: CONCURRENCY,
      runRetryDelay: RECONNECT_MS,
      autorun: false,
    });
    // The service's own connection reports that Redis is away.
    const note = (error: Error): void => log.debug(`job queue: ${error.message}`);
    this.queue.on('error', note);
    this.worker.on('error', note);
  }

  define<Data>(name: string, handler: JobHandler<Data>): AddJob<Data> {
    if (this.handlers.has(name)) throw new Error(`two handlers for the job "${name}"`);
    this.handlers.set(name, handler);
    return async (key, data) => void (await this.queue.add(name, data, { jobId: `${name}-${key}` }));
  }

  /** Runs a job at the start and then at intervals. The schedule is kept here, so that it outlasts a flushed Redis. */
  repeat(name: string, intervalMs: number, task: (stopping: AbortSignal) => Promise<void>): void {
    const add = this.define<null>(name, (_, stopping) => task(stopping));
    const key = String(Date.now());
    this.tickers.push(new Ticker(`queue the job "${name}"`, intervalMs, () => add(key, null), this.log));
  }

  onApplicationBootstrap(): void {
    this.worker.run().catch((error) => this.log.error(`jobs have stopped: ${messageOf(error)}`));
    for (const ticker of this.tickers) void ticker.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    for (const ticker of this.tickers) void ticker.stop();
    await Promise.allSettled(this.running);
    // BullMQ waits for a Redis that may be away.
    void Promise.allSettled([this.worker.close(true), this.queue.close()]);
  }

  private async process(name: string, data: never): Promise<void> {
    const handler = this.handlers.get(name);
    // A job can be left from a run with other options.
    if (!handler || this.stopping.signal.aborted) return;
    const run = handler(data, this.stopping.signal);
    this.running.add(run);
    try {
      await run;
    } catch (error) {
      this.muted.warn(name, `the job "${name}" failed: ${messageOf(error)}`);
      throw error;
    } finally {
      this.running.delete(run);
    }
  }
}
