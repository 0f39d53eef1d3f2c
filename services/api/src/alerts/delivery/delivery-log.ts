import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { z } from 'zod';
import { ALERT_PREFIX } from '../../../../../libs/alerts/alert-store.js';

export const deliveryRecordSchema = z.object({
  delivered: z.number(),
  failed: z.number().describe('Messages that were given up'),
  lastDelivered: z.number().nullable(),
  error: z.string().nullable().describe('Why the latest attempt failed; null if it did not'),
});

const keyOf = (recipient: string): string => `${ALERT_PREFIX}deliveries:${recipient}`;

/** How delivery to each recipient has gone, on all replicas. */
@Injectable()
export class DeliveryLog {
  constructor(@Inject(Redis) private readonly redis: Redis) {}

  async of(recipient: string): Promise<z.infer<typeof deliveryRecordSchema>> {
    const { delivered = 0, failed = 0, lastDelivered, error } = await this.redis.hgetall(keyOf(recipient));
    return {
      delivered: Number(delivered),
      failed: Number(failed),
      lastDelivered: lastDelivered ? Number(lastDelivered) : null,
      error: error || null,
    };
  }

  async noteSuccess(recipient: string): Promise<void> {
    const key = keyOf(recipient);
    const latest = { lastDelivered: Date.now() / 1000, error: '' };
    await Promise.all([this.redis.hincrby(key, 'delivered', 1), this.redis.hset(key, latest)]);
  }

  async noteFailure(recipient: string, error: string, isFinal: boolean): Promise<void> {
    const key = keyOf(recipient);
    await Promise.all([this.redis.hincrby(key, 'failed', Number(isFinal)), this.redis.hset(key, { error })]);
  }

  async forget(recipient: string): Promise<void> {
    await this.redis.del(keyOf(recipient));
  }
}
