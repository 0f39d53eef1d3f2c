import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Counter, Registry } from 'prom-client';
import type { RedisAddress } from '../../../../../libs/redis/address.js';
import { messageOf } from '../../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../../libs/runtime/muted-log.js';
import { LOG, REDIS_ADDRESS } from '../../../../../libs/service/tokens.js';
import type { Caller } from '../../auth/caller.js';
import { Scripts } from '../scripts.js';
import type { CallbackQueue } from './callback-queue.js';
import { PERIODS, tickOf, type Period } from './schedule.js';

/** A tick may start this late, beyond its own period, before it is skipped. */
const SLACK_SECONDS = 2;

/** No account can have this name. */
const CALLBACK: Caller = {
  name: '(callback)',
  role: 'administrator',
  scope: null,
  via: 'token',
  sessionId: null,
  csrfToken: '',
};

const scriptOf = ({ name }: Period): string => `scripts/callbacks/${name}.lua`;

/** Runs the periodic scripts. While there are none, BullMQ is not even loaded. */
@Injectable()
export class Callbacks implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly queues = new Map<Period, Promise<CallbackQueue>>();
  private readonly offered = new Map(PERIODS.map((period) => [period, tickOf(period, new Date())]));
  private readonly muted: MutedLog;
  private readonly skipped: Counter<'callback'>;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    @Inject(Scripts) private readonly scripts: Scripts,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(REDIS_ADDRESS) private readonly address: RedisAddress,
    @Inject(LOG) log: Logger,
    @Inject(Registry) registry: Registry,
  ) {
    this.muted = new MutedLog(log);
    this.skipped = new Counter({
      name: 'wiretop_lua_callbacks_skipped_total',
      help: 'Ticks of a callback that were not run, because the run before was still going or Redis was away',
      labelNames: ['callback'],
      registers: [registry],
    });
  }

  onApplicationBootstrap(): void {
    this.onSecond();
  }

  async onModuleDestroy(): Promise<void> {
    clearTimeout(this.timer);
    const redisIsUp = this.redis.status === 'ready';
    await Promise.allSettled([...this.queues.values()].map(async (queue) => (await queue).close(redisIsUp)));
  }

  private onSecond(): void {
    const now = new Date();
    this.timer = setTimeout(() => this.onSecond(), 1000 - now.getMilliseconds());
    for (const period of PERIODS) {
      const tick = tickOf(period, now);
      if (tick === this.offered.get(period)) continue;
      this.offered.set(period, tick);
      if (!this.scripts.originOf(scriptOf(period))) continue;
      this.offer(period, tick).catch((error) => this.skip(period, messageOf(error)));
    }
  }

  private async offer(period: Period, tick: number): Promise<void> {
    if (this.redis.status !== 'ready') throw new Error('Redis is not answering');
    if (!this.queues.has(period)) this.queues.set(period, this.openQueue(period));
    await (await this.queues.get(period)!).offer(tick);
  }

  private async openQueue(period: Period): Promise<CallbackQueue> {
    const { CallbackQueue } = await import('./callback-queue.js');
    return new CallbackQueue(period.name, this.address, async (tick) => {
      if (Date.now() / 1000 - tick > period.seconds + SLACK_SECONDS) return this.skip(period, 'it is running late');
      await this.scripts.run({ script: scriptOf(period), caller: CALLBACK, deliberate: true });
    });
  }

  private skip({ name }: Period, reason: string): void {
    this.skipped.inc({ callback: name });
    this.muted.warn(name, `skipped a run of ${name}.lua: ${reason}`);
  }
}
