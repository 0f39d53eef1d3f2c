import { Inject, Module } from '@nestjs/common';
import { Redis } from 'ioredis';
import { discoveryNameOf, type DiscoveryName } from '../../../../libs/options/discovery-name.js';
import type { Options } from '../../../../libs/options/options.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { IntakeModule } from '../intake/intake.module.js';
import { IntakeService } from '../intake/intake.service.js';
import { InterfacesModule } from '../interfaces/interfaces.module.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { ProbeFinder } from './probe-finder.js';
import { ProbeFollower, type Readers } from './probe-follower.js';
import { ProbePool } from './probe-pool.js';

const STEP_MS = 500;

/** Feeds each `-i dns://HOST:PORT` from this collector's share of the probes that the name stands for. */
@Module({ imports: [InterfacesModule, IntakeModule] })
export class DiscoveryModule {
  private readonly pools: { finder: ProbeFinder; pool: ProbePool; tickers: Ticker[] }[] = [];

  constructor(
    @Inject(IntakeService) private readonly intake: IntakeService,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(RpcServer) private readonly server: RpcServer,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(LOG) private readonly log: Logger,
    @Inject(LiveInterfaces) interfaces: LiveInterfaces,
    @Inject(Health) health: Health,
  ) {
    for (const target of interfaces.all) {
      const name = discoveryNameOf(target.source.endpoints);
      if (!name) continue;
      const finder = this.follow(target, name);
      health.warn(() => finder.problem);
    }
  }

  /** Does not wait: a DNS server that is away must not hold up the collector's other interfaces. */
  onApplicationBootstrap(): void {
    for (const { tickers } of this.pools) for (const ticker of tickers) void ticker.start();
  }

  /** Intake has stopped by now, so the next reader of each probe finds its final position. */
  async beforeApplicationShutdown(): Promise<void> {
    for (const { finder, pool, tickers } of this.pools) {
      finder.close();
      await Promise.all(tickers.map((ticker) => ticker.stop()));
      await pool.leave().catch(() => {});
    }
  }

  private follow(target: LiveInterface, name: DiscoveryName): ProbeFinder {
    const { options, log } = this;
    const finder = new ProbeFinder(name, options.dnsServer);
    const pool = new ProbePool(this.redis, name.endpoint, this.server.owner, options.takeoverAfter * 1000);
    const follower = new ProbeFollower(finder, pool, this.readersOf(target));
    const tickers = [
      new Ticker(`look up ${name.host}`, options.discoveryInterval * 1000, () => finder.lookUp(), log),
      new Ticker(`share the probes of ${name.host}`, STEP_MS, () => follower.step(), log),
    ];
    this.pools.push({ finder, pool, tickers });
    return finder;
  }

  private readersOf(target: LiveInterface): Readers {
    const { intake } = this;
    return {
      open: () => intake.endpointsOf(target),
      heard: () =>
        target.suppliers
          .flatMap((supplier) => supplier.statuses())
          .flatMap(({ state, endpoint }) => (state === 'live' ? endpoint : [])),
      add: (endpoint) => intake.addEndpoint(target, endpoint),
      remove: (endpoint) => intake.removeEndpoint(target, endpoint),
    };
  }
}
