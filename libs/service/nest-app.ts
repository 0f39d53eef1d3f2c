import type { INestApplicationContext, LoggerService, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Registry } from 'prom-client';
import { troubleShownBy } from '../redis/trouble.js';
import { RpcServer } from '../rpc/rpc-server.js';
import { messageOf, UserError } from '../runtime/errors.js';
import type { Logger } from '../runtime/logger.js';
import type { RunningService } from '../runtime/running-service.js';
import { CoreModule, type CoreSettings } from './core.module.js';
import { Health } from './health.js';

/** Nest's own messages are detail: what matters in them also arrives as an exception or from our Redis connection. */
export function nestLogger(log: Logger): LoggerService {
  const debug = (message: unknown): void => log.debug(messageOf(message));
  return { log: debug, warn: debug, error: debug };
}

export function asRunningService(app: INestApplicationContext): RunningService {
  return {
    problems: () => app.get(Health).blockers(),
    metrics: () => app.get(Registry).metrics(),
    stop: () => app.close(),
  };
}

/** Starts a service without HTTP: waits for Redis, starts the modules, then answers queries. */
export async function startQueryService(root: Type, settings: CoreSettings): Promise<RunningService> {
  try {
    const app = await NestFactory.createApplicationContext(
      { module: root, imports: [CoreModule.awaitingRedis(settings)] },
      { logger: nestLogger(settings.log), abortOnError: false },
    );
    await app.get(RpcServer).open();
    return asRunningService(app);
  } catch (error) {
    const trouble = troubleShownBy(error);
    throw trouble ? new UserError(`cannot start the ${settings.service}: ${trouble}.`, { cause: error }) : error;
  }
}
