import { createHash } from 'node:crypto';
import type { Options } from '../../../libs/options/options.js';
import type { Logger } from '../../../libs/runtime/logger.js';
import { dropPrivileges } from '../../../libs/runtime/privileges.js';
import type { RunningService } from '../../../libs/runtime/running-service.js';
import { startQueryService } from '../../../libs/service/nest-app.js';
import { CollectorModule } from './collector.module.js';
import { collectorSources } from './interfaces/collector-sources.js';

/** The same after a restart, whatever the machine or container is then called. */
function instanceName(options: Options): string {
  const sources = collectorSources(options).map((source) => source.name);
  return options.collectorName ?? `collector-${createHash('sha256').update(sources.join()).digest('hex').slice(0, 6)}`;
}

export async function startCollector(options: Options, log: Logger): Promise<RunningService> {
  const instance = instanceName(options);
  const service = await startQueryService(CollectorModule, { service: 'collector', instance, options, log });
  dropPrivileges(options);
  return service;
}
