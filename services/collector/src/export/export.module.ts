import { randomBytes } from 'node:crypto';
import { Module } from '@nestjs/common';
import { Redis } from 'ioredis';
import { socketDir } from '../../../../libs/launcher/run-paths.js';
import type { Options } from '../../../../libs/options/options.js';
import { KEY_PREFIX, whenReady } from '../../../../libs/redis/connection.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { Health } from '../../../../libs/service/health.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { senderKeys } from '../../../../libs/transport/curve.js';
import { OUTLET } from '../intake/outlet.js';
import { collectorSources } from '../interfaces/collector-sources.js';
import { openForeignExit, openNativeExit, type Exit } from './exits.js';
import { Exporter } from './exporter.js';

const RELAY_IDS = `${KEY_PREFIX}relay-ids`;

/** Random, since collectors at different sites may have the same name. */
async function relayId(redis: Redis, collector: string): Promise<string> {
  await whenReady(redis);
  await redis.hsetnx(RELAY_IDS, collector, randomBytes(6).toString('hex'));
  return (await redis.hget(RELAY_IDS, collector)) as string;
}

function openExit(endpoint: string, options: Options, log: Logger): Promise<Exit> {
  const { exportFormat: format, jsonLabels, backlog: backlogBytes } = options;
  const muted = new MutedLog(log);
  // A collector's key may be meant for its intake alone.
  const keys = options.zmqCollectorKey ? senderKeys(options, endpoint) : null;
  const settings = { endpoint, backlogBytes, keys, onFault: (message: string) => muted.warn('link', message) };
  if (format === 'native') return openNativeExit(settings);
  const ownProbes = `ipc://${socketDir(options.dataDir)}/`;
  const marksPath = collectorSources(options).some(({ endpoints }) =>
    endpoints.some((each) => !each.startsWith(ownProbes)),
  );
  return openForeignExit(settings, { format, jsonLabels, marksPath });
}

@Module({
  providers: [
    {
      provide: OUTLET,
      inject: [OPTIONS, Redis, RpcServer, Health, LOG],
      useFactory: async (options: Options, redis: Redis, server: RpcServer, health: Health, log: Logger) => {
        if (!options.exportFlows) return null;
        const id = await relayId(redis, server.owner);
        const exit = await openExit(options.exportFlows, options, log);
        const exporter = new Exporter(id, options.exportFormat === 'native', exit);
        exporter.showIn(health);
        return exporter;
      },
    },
  ],
  exports: [OUTLET],
})
export class ExportModule {}
