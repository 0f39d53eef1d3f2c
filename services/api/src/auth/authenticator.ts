import { randomBytes } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Redis } from 'ioredis';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { digest } from '../../../../libs/accounts/digest.js';
import { NO_LOGIN, type User } from '../../../../libs/accounts/user.js';
import type { Options } from '../../../../libs/options/options.js';
import { KEY_PREFIX } from '../../../../libs/redis/connection.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { clientAddress, isFromThisMachine } from '../http/client-address.js';
import type { Caller } from './caller.js';
import { basicClaimOf, bearerTokenOf, cookieClaimOf, sessionIdOf, type PasswordClaim } from './credentials.js';
import { PasswordChecker } from './password-checker.js';
import { SessionCookies } from './session-cookies.js';

/** Shared by the replicas, for the CSRF tokens of callers who have no session. */
const CSRF_SECRET = `${KEY_PREFIX}csrf-secret`;

type Identity = Pick<User, 'name' | 'role' | 'allowedNetworks'>;

const VISITOR: Identity = { name: NO_LOGIN, role: 'administrator', allowedNetworks: null };

export function sessionCaller({ name, role, allowedNetworks }: Identity, sessionId: string): Caller {
  return { name, role, scope: allowedNetworks, via: 'session', sessionId, csrfToken: digest('csrf', sessionId) };
}

/** Finds out who sent a request. Role and networks are read afresh each time, so a change holds at once. */
@Injectable()
export class Authenticator {
  constructor(
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(PasswordChecker) private readonly passwords: PasswordChecker,
    @Inject(SessionCookies) private readonly cookies: SessionCookies,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(OPTIONS) private readonly options: Options,
  ) {}

  /** A token, then HTTP Basic, then the session, then the password cookie. */
  async identify(request: Request, response: Response): Promise<Caller | null> {
    if (this.isOpenTo(request)) return this.sessionless(VISITOR, 'open');
    const token = bearerTokenOf(request);
    // Basic or a token that does not fit may be meant for a proxy in front, so the cookies still count.
    return (
      (token === null ? null : await this.byToken(token)) ??
      (await this.byPassword(request, basicClaimOf(request))) ??
      (await this.bySession(request, response)) ??
      (await this.byPassword(request, cookieClaimOf(request)))
    );
  }

  /** Like `identify`, but blind to passwords and tokens. */
  visitor(request: Request, response: Response): Promise<Caller | null> {
    return this.isOpenTo(request) ? this.sessionless(VISITOR, 'open') : this.bySession(request, response);
  }

  private isOpenTo(request: Request): boolean {
    const { disableLogin } = this.options;
    return disableLogin === 'everyone' || (disableLogin === 'localhost' && isFromThisMachine(request));
  }

  private async byToken(token: string): Promise<Caller | null> {
    const owner = await this.accounts.tokens.ownerOf(token);
    const user = owner === null ? null : await this.accounts.users.find(owner);
    return user && this.sessionless(user, 'token');
  }

  private async byPassword(request: Request, claim: PasswordClaim | null): Promise<Caller | null> {
    const user = claim && (await this.passwords.check(claim, clientAddress(request)));
    return user && this.sessionless(user, 'password');
  }

  private async bySession(request: Request, response: Response): Promise<Caller | null> {
    const sessionId = sessionIdOf(request);
    const session = sessionId && (await this.accounts.sessions.resume(sessionId));
    if (!session) return null;
    if (session.renewed) this.cookies.set(response, sessionId, session.user.name);
    return sessionCaller(session.user, sessionId);
  }

  private async sessionless({ name, role, allowedNetworks }: Identity, via: Caller['via']): Promise<Caller> {
    const csrfToken = digest('csrf', await this.csrfSecret(), name);
    return { name, role, scope: allowedNetworks, via, sessionId: null, csrfToken };
  }

  private async csrfSecret(): Promise<string> {
    const stored = await this.redis.get(CSRF_SECRET);
    if (stored !== null) return stored;
    await this.redis.set(CSRF_SECRET, randomBytes(32).toString('hex'), 'NX');
    return this.csrfSecret();
  }
}
