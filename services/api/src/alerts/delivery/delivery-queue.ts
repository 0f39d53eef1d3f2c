import { Queue, UnrecoverableError, Worker } from 'bullmq';
import type { RedisAddress } from '../../../../../libs/redis/address.js';
import { KEY_PREFIX, RECONNECT_MS } from '../../../../../libs/redis/connection.js';
import { Refused, type Message } from './message.js';

/** The pause doubles each time, so the last attempt comes about an hour after the first. */
const RETRIES = { attempts: 12, backoff: { type: 'exponential', delay: 2000 } };
export const MAX_WAITING = 2000;
/** A finished job's id stays taken for a while, so that a message that two replicas queue is sent once. */
const REMEMBER = { age: 300, count: 500 };

export type Send = (message: Message, isLastAttempt: boolean) => Promise<void>;

/** The messages for one recipient, sent one at a time. Each has its own queue, so that a dead one holds up no other. */
export class DeliveryQueue {
  private readonly queue: Queue<Message>;
  private readonly worker: Worker<Message>;

  constructor(recipient: string, address: RedisAddress, send: Send) {
    const connection = { ...address, retryStrategy: () => RECONNECT_MS };
    const settings = { connection, prefix: `${KEY_PREFIX}alert-delivery` };
    this.queue = new Queue(recipient, {
      ...settings,
      streams: { events: { maxLen: 10 } },
      connection: { ...connection, enableOfflineQueue: false },
      defaultJobOptions: { ...RETRIES, removeOnComplete: REMEMBER, removeOnFail: REMEMBER },
    });
    this.worker = new Worker(
      recipient,
      (job) =>
        send(job.data, job.attemptsMade + 1 >= RETRIES.attempts).catch((error) => {
          throw error instanceof Refused ? new UnrecoverableError(error.message) : error;
        }),
      settings,
    );
    // The api's own connection already reports that Redis is away.
    this.queue.on('error', () => undefined);
    this.worker.on('error', () => undefined);
  }

  /** Gives the number of messages that found no room. */
  async add(messages: readonly Message[]): Promise<number> {
    if (messages.length === 0) return 0;
    const taken = messages.slice(0, Math.max(0, MAX_WAITING - (await this.queue.count())));
    await this.queue.addBulk(
      taken.map((data) => ({ name: data.event, data, opts: { jobId: `${data.alert.id}-${data.event}` } })),
    );
    return messages.length - taken.length;
  }

  /** Lets an attempt that is under way finish, unless Redis is away. */
  async close(redisIsUp: boolean): Promise<void> {
    await Promise.all([this.worker.close(!redisIsUp), this.queue.close()]);
  }

  /** Also forgets the messages that wait. */
  async discard(): Promise<void> {
    await this.worker.close();
    await this.queue.obliterate({ force: true }).finally(() => this.queue.close());
  }
}
