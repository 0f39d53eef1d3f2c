import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { randomPassword } from '../../../../libs/accounts/password-hash.js';
import { ADMIN } from '../../../../libs/accounts/user.js';
import type { Options } from '../../../../libs/options/options.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';

const INTERVAL_MS = 1000;

/** Sees to it that admin exists: at the first start, and again if Redis loses its data. */
@Injectable()
export class FirstAdmin {
  private readonly ticker: Ticker;
  private exists = false;
  private announce: (madePassword: string | null) => void = () => {};

  constructor(
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    this.ticker = new Ticker('set up the accounts', INTERVAL_MS, () => this.ensure(), log);
    health.require(() => (this.exists || redis.status !== 'ready' ? null : 'the accounts are not set up yet'));
  }

  /** `announce` is called once admin exists, and again whenever a password has been made up. */
  start(announce: (madePassword: string | null) => void): void {
    let announced = false;
    this.announce = (password) => {
      if (password !== null || !announced) announce(password);
      announced = true;
    };
    this.redis.on('ready', () => void this.ticker.run()).on('close', () => (this.exists = false));
    void this.ticker.start();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.ticker.stop();
  }

  private async ensure(): Promise<void> {
    if (this.redis.status !== 'ready') return;
    let madePassword: string | null = null;
    if (!(await this.accounts.users.find(ADMIN))) {
      this.exists = false;
      const password = this.options.adminPassword ?? randomPassword();
      if ((await this.accounts.ensureAdmin(password)) && !this.options.adminPassword) madePassword = password;
    }
    this.exists = true;
    this.announce(madePassword);
  }
}
