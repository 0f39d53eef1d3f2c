import 'reflect-metadata';
import { Inject, Module, type DynamicModule, type Provider } from '@nestjs/common';
import { Redis } from 'ioredis';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { GroupStore } from '../groups/group-store.js';
import type { Options } from '../options/options.js';
import { DEFAULT_REDIS } from '../redis/address.js';
import { connectRedis, whenReady } from '../redis/connection.js';
import { HistoryStream } from '../redis/history-stream.js';
import { HostLabels } from '../redis/host-labels.js';
import { InterfaceRegistry } from '../redis/interface-registry.js';
import { PreferenceStore } from '../redis/preferences.js';
import { ServiceRegistry } from '../redis/service-registry.js';
import { RpcClient } from '../rpc/rpc-client.js';
import { RpcServer } from '../rpc/rpc-server.js';
import { TrafficClient } from '../rpc/traffic-client.js';
import type { Logger } from '../runtime/logger.js';
import { Health } from './health.js';
import { Heartbeat } from './heartbeat.js';
import { LOG, OPTIONS, REDIS_ADDRESS } from './tokens.js';

export interface CoreSettings {
  service: 'collector' | 'historian' | 'api';
  /** Tells replicas apart. For a service that answers queries, the name that they are sent to. */
  instance: string;
  options: Options;
  log: Logger;
}

/** Provides an object under its own class. */
const instanceOf = (value: object): Provider => ({ provide: value.constructor, useValue: value });

/**
 * What every Nest service has, injectable everywhere: OPTIONS, LOG, REDIS_ADDRESS, Redis, prom-client's Registry,
 * Health, the RPC ends and the shared Redis repositories. Redis closes last, in `onApplicationShutdown`.
 */
@Module({})
export class CoreModule {
  constructor(
    @Inject(Redis) private readonly redis: Redis,
    @Inject(RpcServer) private readonly server: RpcServer,
    @Inject(RpcClient) private readonly client: RpcClient,
  ) {}

  static with({ service, instance, options, log }: CoreSettings): DynamicModule {
    const address = options.redis ?? DEFAULT_REDIS;
    const redis = connectRedis(address, log);
    const metrics = new Registry();
    collectDefaultMetrics({ register: metrics, eventLoopMonitoringPrecision: 100 });
    const health = new Health(service, metrics);
    const interfaces = new InterfaceRegistry(redis);
    const services = new ServiceRegistry(redis);
    const rpc = new RpcClient(address, redis);
    const providers: Provider[] = [
      { provide: OPTIONS, useValue: options },
      { provide: LOG, useValue: log },
      { provide: REDIS_ADDRESS, useValue: address },
      { provide: Redis, useValue: redis },
      ...[
        metrics,
        health,
        interfaces,
        services,
        rpc,
        new RpcServer(address, instance, log),
        new TrafficClient(interfaces, rpc),
        new HistoryStream(redis),
        new HostLabels(redis),
        new GroupStore(redis),
        new PreferenceStore(redis),
        new Heartbeat({ service, instance }, health, services, redis, log),
      ].map(instanceOf),
    ];
    return { module: CoreModule, global: true, providers, exports: providers };
  }

  /** Holds back the other modules' start until Redis is ready. The api skips this, to say meanwhile that it is not. */
  static awaitingRedis(settings: CoreSettings): DynamicModule {
    const core = CoreModule.with(settings);
    return {
      ...core,
      providers: [...(core.providers ?? []), { provide: 'ready', useFactory: whenReady, inject: [Redis] }],
    };
  }

  onApplicationShutdown(): void {
    this.server.close();
    this.client.close();
    this.redis.disconnect();
  }
}
