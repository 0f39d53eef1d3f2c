import 'reflect-metadata';
import { createServer } from 'node:http';
import { hostname } from 'node:os';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import type { Options } from '../../../libs/options/options.js';
import type { Logger } from '../../../libs/runtime/logger.js';
import { dropPrivileges } from '../../../libs/runtime/privileges.js';
import type { RunningService } from '../../../libs/runtime/running-service.js';
import { CoreModule } from '../../../libs/service/core.module.js';
import { listen } from '../../../libs/service/listen.js';
import { asRunningService, nestLogger } from '../../../libs/service/nest-app.js';
import { FirstAdmin } from './accounts/first-admin.js';
import { ApiModule } from './api.module.js';
import { createExpressApp } from './http/express-app.js';

export async function startApi(options: Options, log: Logger): Promise<RunningService> {
  const express = createExpressApp(options);
  const instance = `${hostname()}:${options.httpPort.port}`;
  const app = await NestFactory.create(
    { module: ApiModule, imports: [CoreModule.with({ service: 'api', instance, options, log })] },
    new ExpressAdapter(express),
    { logger: nestLogger(log), abortOnError: false, bodyParser: false },
  );
  await app.init();
  await listen(createServer(express), options.httpPort, '-w');
  dropPrivileges(options);
  app.get(FirstAdmin).start((password) => {
    const url = `http://${options.httpPort.address ?? 'localhost'}:${options.httpPort.port}${options.httpPrefix}/`;
    process.stdout.write(`wiretop is at ${url}${password ? ` (user admin, password ${password})` : ''}\n`);
  });
  return asRunningService(app);
}
