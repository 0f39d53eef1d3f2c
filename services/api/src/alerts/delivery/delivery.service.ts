import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { AlertStore, type AlertEvent } from '../../../../../libs/alerts/alert-store.js';
import { rankOf } from '../../../../../libs/alerts/kinds.js';
import { muteMatcher } from '../../../../../libs/alerts/mutes.js';
import type { Recipient } from '../../../../../libs/alerts/schemas.js';
import { AlertSettings } from '../../../../../libs/alerts/settings-store.js';
import type { Options } from '../../../../../libs/options/options.js';
import type { RedisAddress } from '../../../../../libs/redis/address.js';
import type { Logger } from '../../../../../libs/runtime/logger.js';
import { Ticker } from '../../../../../libs/service/ticker.js';
import { LOG, OPTIONS, REDIS_ADDRESS } from '../../../../../libs/service/tokens.js';
import { Courier, LOCAL_SYSLOG } from './courier.js';
import { DeliveryQueue } from './delivery-queue.js';

const TICK_MS = 1000;

/** Moves announcements from the store's outbox to the queue of each recipient that wants them. */
@Injectable()
export class DeliveryService {
  private readonly queues = new Map<string, DeliveryQueue>();
  private readonly ticker: Ticker;

  constructor(
    @Inject(AlertStore) private readonly store: AlertStore,
    @Inject(AlertSettings) private readonly settings: AlertSettings,
    @Inject(Courier) private readonly courier: Courier,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(REDIS_ADDRESS) private readonly address: RedisAddress,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(LOG) log: Logger,
  ) {
    this.ticker = new Ticker('queue alerts for delivery', TICK_MS, () => this.pump(), log);
  }

  onApplicationBootstrap(): void {
    void this.ticker.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    const redisIsUp = this.redis.status === 'ready';
    const stopped = this.ticker.stop();
    // A queue that has never connected would keep a tick waiting.
    if (redisIsUp) await stopped;
    await Promise.allSettled([...this.queues.values()].map((queue) => queue.close(redisIsUp)));
  }

  private async pump(): Promise<void> {
    if (this.redis.status !== 'ready') return;
    await this.currentRecipients();
    while (await this.store.drainOutbox((events) => this.distribute(events)));
  }

  /** Keeps a queue for each, since messages from before a restart may wait in it. */
  private async currentRecipients(): Promise<Recipient[]> {
    const recipients = this.options.disableAlerts ? [] : await this.courier.recipients();
    for (const recipient of recipients) {
      if (this.queues.has(recipient.id)) continue;
      const queue = new DeliveryQueue(recipient.id, this.address, (message, isLastAttempt) =>
        this.courier.send(recipient, message, isLastAttempt),
      );
      this.queues.set(recipient.id, queue);
    }
    for (const [id, queue] of this.queues) {
      if (recipients.some((recipient) => recipient.id === id)) continue;
      this.queues.delete(id);
      // The socket of the local syslog is gone for a moment whenever its daemon restarts.
      await (id === LOCAL_SYSLOG ? queue.close(true) : queue.discard());
    }
    return recipients;
  }

  private async distribute(events: AlertEvent[]): Promise<void> {
    const isMuted = muteMatcher(await this.settings.activeMutes());
    // Whoever heard of an opening also hears of the closing that a mute brings.
    const wanted = events.filter(({ event, alert }) => event === 'closed' || !isMuted(alert));
    for (const { id, minLevel } of await this.currentRecipients()) {
      const messages = wanted.filter(({ alert }) => rankOf(alert.level) >= rankOf(minLevel));
      await this.store.countLoss('undelivered', (await this.queues.get(id)?.add(messages)) ?? 0);
    }
  }
}
