import { randomBytes } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { digest } from '../../../../libs/accounts/digest.js';
import { hashPassword, isLegacyHash, verifyPassword } from '../../../../libs/accounts/password-hash.js';
import type { User } from '../../../../libs/accounts/user.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { Health } from '../../../../libs/service/health.js';
import { LOG } from '../../../../libs/service/tokens.js';
import { HttpError } from '../http/http-error.js';
import type { PasswordClaim } from './credentials.js';
import { LoginThrottle } from './login-throttle.js';

const MAX_REMEMBERED = 1000;
const REMEMBER_MS = 15 * 60_000;
const MAX_WAITING = 64;

/** Checks passwords: throttled, one scrypt at a time, and only once for a client that polls. */
@Injectable()
export class PasswordChecker {
  /** Digests of claims with the hash that they fitted. A new password has a new hash, so nothing here outlives it. */
  private readonly accepted = new LRUCache<string, true>({
    max: MAX_REMEMBERED,
    ttl: REMEMBER_MS,
    updateAgeOnGet: true,
  });
  private readonly salt = randomBytes(32).toString('hex');
  /** Requests that bring the same claim at once share one check. */
  private readonly waiting = new Map<string, Promise<User | null>>();
  private lastInLine: Promise<unknown> = Promise.resolve();
  private readonly muted: MutedLog;
  private checks = 0;
  private failures = 0;

  constructor(
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(LoginThrottle) private readonly throttle: LoginThrottle,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    this.muted = new MutedLog(log);
    health.figure('password_checks_total', 'Passwords checked with scrypt', () => this.checks);
    health.figure('login_failures_total', 'Wrong user names or passwords', () => this.failures);
  }

  /** The user, if the claim holds. Throws while the client is throttled, even for the right password. */
  async check(claim: PasswordClaim, address: string): Promise<User | null> {
    const [user] = await Promise.all([this.accounts.users.find(claim.name), this.throttle.check(claim.name, address)]);
    const key = this.keyOf(claim, user);
    if (this.accepted.get(key)) return user;
    let result = this.waiting.get(key);
    if (!result) {
      if (this.waiting.size >= MAX_WAITING) throw new HttpError('throttled', 'too many logins at once; try again', 5);
      result = this.attempt(claim, user, address).finally(() => this.waiting.delete(key));
      this.waiting.set(key, result);
    }
    return result;
  }

  private keyOf({ name, passwords }: PasswordClaim, user: User | null): string {
    return digest(this.salt, name, user?.passwordHash ?? '', ...passwords);
  }

  private async attempt(claim: PasswordClaim, user: User | null, address: string): Promise<User | null> {
    await this.throttle.charge(claim.name, address);
    const turn = this.lastInLine.then(() => this.verify(claim, user));
    this.lastInLine = turn.catch(() => {});
    const verified = await turn;
    if (verified) {
      this.accepted.set(this.keyOf(claim, verified), true);
      await this.throttle.refund(claim.name, address);
    } else {
      this.failures++;
      // An unknown name is often a password typed in the wrong box.
      this.muted.warn('login', `failed login as ${user?.name ?? 'an unknown user'} from ${address}`);
    }
    return verified;
  }

  private async verify(claim: PasswordClaim, user: User | null): Promise<User | null> {
    for (const password of claim.passwords) {
      this.checks++;
      if (!(await verifyPassword(password, user?.passwordHash ?? '')) || !user) continue;
      if (!isLegacyHash(user.passwordHash)) return user;
      const passwordHash = await hashPassword(password);
      const stored = await this.accounts.users.update(user.name, (fields) =>
        fields.password === user.passwordHash ? { ...fields, password: passwordHash } : null,
      );
      if (stored.password === passwordHash) return { ...user, passwordHash };
      // Another replica upgraded it first, or the password has just been changed.
      return this.verify(claim, await this.accounts.users.find(user.name));
    }
    return null;
  }
}
