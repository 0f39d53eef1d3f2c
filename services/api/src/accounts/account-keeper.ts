import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { randomPassword } from '../../../../libs/accounts/password-hash.js';
import { ADMIN } from '../../../../libs/accounts/user.js';
import { UsersFile } from '../../../../libs/accounts/users-file.js';
import type { Options } from '../../../../libs/options/options.js';
import { UserError } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';

const INTERVAL_MS = 1000;

/** Keeps the users file in step, and sees to it that admin exists: at the first start, and if Redis loses its data. */
@Injectable()
export class AccountKeeper {
  private readonly ticker: Ticker;
  private readonly file: UsersFile | null;
  private fileProblem: string | null = null;
  private adminExists = false;
  private announce: ((madePassword: string | null) => void) | null = null;
  private announced = false;

  constructor(
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(LOG) private readonly log: Logger,
    @Inject(Health) health: Health,
  ) {
    this.file = UsersFile.open(options.usersFile);
    this.ticker = new Ticker('set up the accounts', INTERVAL_MS, () => this.keep(), log);
    health.require(() => (this.adminExists || redis.status !== 'ready' ? null : 'the accounts are not set up yet'));
    health.warn(() => this.fileProblem);
  }

  /** `announce` is called once admin exists, and again whenever a password has been made up. */
  start(announce: (madePassword: string | null) => void): void {
    this.announce = announce;
    this.redis.on('ready', () => void this.ticker.run()).on('close', () => (this.adminExists = false));
    void this.ticker.start();
  }

  /** Resolves once the users file holds every change made so far. Never rejects. */
  async writeBack(): Promise<void> {
    if (!this.file || !this.announce) return;
    // The first call may only join a run that began before the change.
    await this.ticker.run();
    await this.ticker.run();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.ticker.stop();
    await this.writeBack();
    this.file?.close();
  }

  private async keep(): Promise<void> {
    if (this.redis.status !== 'ready') return;
    await this.mergeFile();
    const madePassword = (await this.accounts.users.find(ADMIN)) ? null : await this.createAdmin();
    this.adminExists = true;
    if (madePassword !== null || !this.announced) this.announce?.(madePassword);
    this.announced = true;
  }

  /** Resolves with the password if it was made up here. */
  private async createAdmin(): Promise<string | null> {
    this.adminExists = false;
    const password = this.options.adminPassword ?? randomPassword();
    const created = await this.accounts.ensureAdmin(password);
    return created && this.options.adminPassword === null ? password : null;
  }

  private async mergeFile(): Promise<void> {
    if (!this.file) return;
    let problem: string | null;
    try {
      await this.file.merge(this.redis, this.accounts);
      problem = this.file.problem;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      problem = `${error.message} (the accounts stay as they were)`;
    }
    if (problem !== null && problem !== this.fileProblem) this.log.warn(problem);
    this.fileProblem = problem;
  }
}
