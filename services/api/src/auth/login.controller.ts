import { Controller, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { z } from 'zod';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { clientAddress } from '../http/client-address.js';
import { HttpError } from '../http/http-error.js';
import { Site } from '../http/site.js';
import { Valid } from '../http/valid.js';
import { Access } from './access.js';
import { sessionIdOf } from './credentials.js';
import { isMarkedForeign } from './csrf.js';
import { PasswordChecker } from './password-checker.js';
import { SessionCookies } from './session-cookies.js';

const field = z.string().catch('');
const loginSchema = z.object({ user: field, password: field, referer: field, ref: field });
type Login = z.infer<typeof loginSchema>;

/** What the login page gets as `error`. */
type LoginFailure = 'invalid' | 'throttled' | 'unavailable';

@Controller()
@Access('public')
export class LoginController {
  constructor(
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(PasswordChecker) private readonly passwords: PasswordChecker,
    @Inject(SessionCookies) private readonly cookies: SessionCookies,
    @Inject(Site) private readonly site: Site,
  ) {}

  @Post('authorize.html')
  async logIn(@Valid('body', loginSchema) login: Login, @Res() response: Response): Promise<void> {
    if (isMarkedForeign(response.req)) throw new HttpError('csrf', 'log in from the login page');
    const referer = this.site.ownUrl(login.referer || login.ref);
    const failure = await this.openSession(login, response).catch((error): LoginFailure => {
      return error instanceof HttpError && error.code === 'throttled' ? 'throttled' : 'unavailable';
    });
    response.redirect(failure ? this.site.loginUrl({ error: failure, referer }) : referer);
  }

  /** ntopng's scripts also log in this way. */
  @Get('authorize.html')
  logInByQuery(@Valid('query', loginSchema) login: Login, @Res() response: Response): Promise<void> {
    return this.logIn(login, response);
  }

  /** A link, as in ntopng; one on another site's page does nothing. */
  @Get('lua/logout.lua')
  async logOutByLink(@Req() request: Request, @Res() response: Response): Promise<void> {
    if (isMarkedForeign(request)) return response.redirect(this.site.url('/'));
    await this.closeSession(request);
    this.cookies.clear(response);
    response.redirect(this.site.loginUrl());
  }

  @Post('lua/logout.lua')
  logOut(@Req() request: Request, @Res() response: Response): Promise<void> {
    return this.logOutByLink(request, response);
  }

  private async openSession({ user: name, password }: Login, response: Response): Promise<LoginFailure | null> {
    const user = await this.passwords.check({ name: name.trim(), passwords: [password] }, clientAddress(response.req));
    if (!user) return 'invalid';
    await this.closeSession(response.req);
    this.cookies.set(response, await this.accounts.sessions.open(user), user.name);
    return null;
  }

  private async closeSession(request: Request): Promise<void> {
    const id = sessionIdOf(request) ?? '';
    const session = await this.accounts.sessions.resume(id);
    if (session) await this.accounts.sessions.close(session.user.name, [id]);
  }
}
