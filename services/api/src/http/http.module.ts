import { Global, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ErrorFilter } from './error.filter.js';
import { InternalRequests } from './internal-requests.js';
import { Site } from './site.js';

@Global()
@Module({
  providers: [{ provide: APP_FILTER, useClass: ErrorFilter }, InternalRequests, Site],
  exports: [InternalRequests, Site],
})
export class HttpModule {}
