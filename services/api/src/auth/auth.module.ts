import { Global, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { Redis } from 'ioredis';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { LASTING_SESSION_SECONDS, SESSION_IDLE_SECONDS } from '../../../../libs/accounts/session-store.js';
import type { Options } from '../../../../libs/options/options.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { AccessGuard } from './access.guard.js';
import { Authenticator } from './authenticator.js';
import { LoginThrottle } from './login-throttle.js';
import { LoginController } from './login.controller.js';
import { PasswordChecker } from './password-checker.js';
import { SessionCookies } from './session-cookies.js';

@Global()
@Module({
  controllers: [LoginController],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    {
      provide: Accounts,
      inject: [Redis, OPTIONS],
      useFactory: (redis: Redis, options: Options) =>
        new Accounts(redis, options.disableAutologout ? LASTING_SESSION_SECONDS : SESSION_IDLE_SECONDS),
    },
    Authenticator,
    LoginThrottle,
    PasswordChecker,
    SessionCookies,
  ],
  exports: [Accounts, PasswordChecker, SessionCookies],
})
export class AuthModule {}
