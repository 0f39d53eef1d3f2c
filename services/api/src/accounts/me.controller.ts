import { Controller, Get, HttpCode, Inject, Patch, Post, Res, UseInterceptors } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { passwordSchema } from '../../../../libs/accounts/user.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import { Access } from '../auth/access.js';
import { sessionCaller } from '../auth/authenticator.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { PasswordChecker } from '../auth/password-checker.js';
import { SessionCookies } from '../auth/session-cookies.js';
import { clientAddress } from '../http/client-address.js';
import { HttpError } from '../http/http-error.js';
import { Describe, Valid } from '../http/valid.js';
import { userViewSchema } from '../../../../libs/accounts/user-view.js';
import { WriteBackInterceptor } from './write-back.interceptor.js';

const meSchema = userViewSchema.extend({
  interface: z.number().nullable().describe('The id of the selected interface, or else of the first'),
  via: z.enum(['session', 'password', 'token', 'open']),
  csrfToken: z.string(),
});
type Me = z.infer<typeof meSchema>;

const selectionSchema = z.strictObject({ interface: z.union([z.string(), z.number()]).describe('Its id or name') });
const newPasswordSchema = z.strictObject({ oldPassword: z.string(), newPassword: passwordSchema });

@Controller('api/v1/me')
@Access('user')
export class MeController {
  constructor(
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(TrafficClient) private readonly traffic: TrafficClient,
    @Inject(PasswordChecker) private readonly passwords: PasswordChecker,
    @Inject(SessionCookies) private readonly cookies: SessionCookies,
  ) {}

  @Get()
  @Describe('Who you are', meSchema)
  async show(@CurrentCaller() { name, role, scope, via, csrfToken }: Caller): Promise<Me> {
    const [user, selection, interfaces] = await Promise.all([
      this.accounts.users.find(name),
      this.accounts.selectedInterface(name),
      this.traffic.interfaces(),
    ]);
    const selected = interfaces.find(({ summary }) => summary.name === selection) ?? interfaces.at(0);
    const allowedNetworks = scope && [...scope];
    return {
      name,
      fullName: user?.fullName ?? '',
      role,
      allowedNetworks,
      interface: selected?.summary.id ?? null,
      via,
      csrfToken,
    };
  }

  @Patch()
  @Describe('Select the interface that your pages show', meSchema)
  async select(
    @Valid('body', selectionSchema) body: z.infer<typeof selectionSchema>,
    @CurrentCaller() caller: Caller,
  ): Promise<Me> {
    await this.accounts.selectInterface(caller.name, (await this.traffic.find(body.interface)).summary.name);
    return this.show(caller);
  }

  @Post('password')
  @UseInterceptors(WriteBackInterceptor)
  @HttpCode(200)
  @Describe(
    'Change your password. All your sessions end, and the one that asked gets a new id and CSRF token',
    meSchema,
  )
  async changePassword(
    @Valid('body', newPasswordSchema) { oldPassword, newPassword }: z.infer<typeof newPasswordSchema>,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Me> {
    if (caller.via === 'open') throw new HttpError('conflict', 'the login is turned off, so you have no password');
    const claim = { name: caller.name, passwords: [oldPassword] };
    if (!(await this.passwords.check(claim, clientAddress(response.req)))) {
      throw new HttpError('forbidden', 'the old password is wrong');
    }
    const user = await this.accounts.change(caller.name, { password: newPassword });
    if (caller.via !== 'session') return this.show(caller);
    const sessionId = await this.accounts.sessions.open(user);
    this.cookies.set(response, sessionId, user.name);
    return this.show(sessionCaller(user, sessionId));
  }
}
