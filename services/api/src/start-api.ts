import 'reflect-metadata';
import { accessSync, constants } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { Redis } from 'ioredis';
import { ADMIN } from '../../../libs/accounts/user.js';
import type { Options } from '../../../libs/options/options.js';
import { whenReady } from '../../../libs/redis/connection.js';
import { codeOf, UserError } from '../../../libs/runtime/errors.js';
import { INSTALL_DIR } from '../../../libs/runtime/install.js';
import type { Logger } from '../../../libs/runtime/logger.js';
import { dropPrivileges } from '../../../libs/runtime/privileges.js';
import type { RunningService } from '../../../libs/runtime/running-service.js';
import { CoreModule } from '../../../libs/service/core.module.js';
import { Health } from '../../../libs/service/health.js';
import { asRunningService, nestLogger } from '../../../libs/service/nest-app.js';
import { AccountKeeper } from './accounts/account-keeper.js';
import { ApiModule } from './api.module.js';
import { BUILT_IN_DOCS_DIR } from './files/document-roots.js';
import { createExpressApp } from './http/express-app.js';
import { WebServers } from './http/web-servers.js';

/** Long enough to reach a Redis that is up, so that an ordinary start logs no failure. */
const REDIS_GRACE_MS = 200;

/** Builds the modules, but starts none. */
export function createApi(options: Options, log: Logger, httpsPort: number | null = null): Promise<INestApplication> {
  const instance = `${hostname()}:${options.httpPort.port || httpsPort}`;
  return NestFactory.create(
    { module: ApiModule, imports: [CoreModule.with({ service: 'api', instance, options, log })] },
    new ExpressAdapter(createExpressApp(options, httpsPort)),
    { logger: nestLogger(log), abortOnError: false, bodyParser: false },
  );
}

/** Pages and assets are read on each request, by the account that the service has adopted. */
function requireReadablePages({ user }: Options): void {
  try {
    accessSync(BUILT_IN_DOCS_DIR, constants.R_OK | constants.X_OK);
  } catch (error) {
    if (codeOf(error) !== 'EACCES') return;
    const remedy = 'Move wiretop to a folder that it may read, name another account with -U, or keep root with -s.';
    throw new UserError(`the account ${user} cannot read ${INSTALL_DIR}. ${remedy}`, { cause: error });
  }
}

/** Listens at once, and is ready when Redis is. */
export async function startApi(options: Options, log: Logger): Promise<RunningService> {
  const servers = new WebServers(options);
  const app = await createApi(options, log, servers.tls?.where.port ?? null);
  const redisReady = whenReady(app.get(Redis));
  await Promise.race([redisReady, delay(REDIS_GRACE_MS)]);
  await app.init();
  await servers.open(app.getHttpAdapter().getInstance(), app.get(Health));
  dropPrivileges(options);
  requireReadablePages(options);
  if (options.disableLogin === 'everyone') log.warn('the login is off (-l): every visitor is an administrator');

  app.get(AccountKeeper).start((password) => {
    const login = password === null ? '' : `  user: ${ADMIN}  password: ${password}`;
    process.stdout.write(`wiretop is at ${servers.describe()}${login}\n`);
  });
  return {
    ...asRunningService(app),
    // Rejects if Redis refuses the password, which no waiting will mend.
    failure: redisReady.then(() => new Promise<never>(() => {})),
    stop: () => servers.close().then(() => app.close()),
  };
}
