import { Inject, Injectable } from '@nestjs/common';
import type { CookieOptions, Response } from 'express';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import type { Options } from '../../../../libs/options/options.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';

/** ntopng's two cookies. `user` is there for old scripts to read; it proves nothing. */
@Injectable()
export class SessionCookies {
  constructor(
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(OPTIONS) private readonly options: Options,
  ) {}

  set(response: Response, sessionId: string, name: string): void {
    const settings = { ...this.settings(response), maxAge: this.accounts.sessions.lifetimeSeconds * 1000 };
    response.cookie('session', sessionId, settings).cookie('user', name, settings);
  }

  clear(response: Response): void {
    response.clearCookie('session', this.settings(response)).clearCookie('user', this.settings(response));
  }

  private settings(response: Response): CookieOptions {
    return { path: this.options.httpPrefix || '/', httpOnly: true, sameSite: 'lax', secure: response.req.secure };
  }
}
