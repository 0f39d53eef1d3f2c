import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { DnsClient } from '../../../../libs/dns/dns-client.js';
import { describeHttpbl, httpblName } from '../../../../libs/dns/httpbl.js';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import { isGroupAddress, isV6 } from '../../../../libs/net/ip.js';
import { PRIVATE_RANGES } from '../../../../libs/net/local-networks.js';
import type { Options } from '../../../../libs/options/options.js';
import { DnsMode } from '../../../../libs/options/table/hosts.js';
import { CappedCache } from '../../../../libs/redis/capped-cache.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import type { Host } from '../../../../libs/traffic/host.js';
import { nameRank } from '../../../../libs/traffic/names.js';
import { isUnspecified } from '../../../../libs/traffic/routing.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { HostSweep } from './host-sweep.js';
import { Lookups, ROUND_MS, type Question } from './lookups.js';
import { ReputationService } from './reputation.service.js';

/** Of each kind, or -x if that is less. */
const MAX_CACHED_ANSWERS = 65_536;
const NAME_SECONDS = 3600;
const HTTPBL_SECONDS = 43_200;
/** What ntopng caches for an address that is not listed. For one without a name, it caches the address. */
const NOT_LISTED = "''";

const isNobodys = networkMatcher([...PRIVATE_RANGES, '0.0.0.0/8', '100.64.0.0/10', '224.0.0.0/3']);

/** A remote server's PTR record says less than the name by which it was reached. */
function lacksName({ ip, network, nameSource }: Host): boolean {
  if (isGroupAddress(ip) || isUnspecified(ip)) return false;
  return network ? nameRank(nameSource) <= nameRank('ptr') : nameSource === null || nameSource === 'ptr';
}

/** All that the collector asks of DNS: the names of hosts (`-n`), and whether http:BL lists them (`-k`). */
@Injectable()
export class LookupsService {
  private readonly dns: DnsClient;
  private readonly lookups: Lookups[] = [];
  private readonly ticker: Ticker;
  /** Interfaces that carry generated traffic, whose addresses belong to strangers. */
  private readonly invented = new Set<LiveInterface>();

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(ReputationService) private readonly reputation: ReputationService,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    this.dns = new DnsClient(options.dnsServer);
    const round = async (): Promise<void> => {
      for (const lookups of this.lookups) await lookups.round();
    };
    this.ticker = new Ticker('look hosts up', ROUND_MS, round, log);
    health.sums(
      () => this.lookups,
      [
        ['dns_lookups_total', 'Reverse and http:BL look-ups sent', ({ counts }) => counts.sent],
        ['failed_dns_lookups_total', 'Those that no server answered', ({ counts }) => counts.failed],
      ],
    );
  }

  async onModuleInit(): Promise<void> {
    const { dnsMode, httpblKey, dnsRate } = this.options;
    for (const each of this.interfaces.all) {
      each.model.learnsDnsNames = dnsMode !== DnsMode.NONE;
      each.listeners.push({ beforeBatch: ({ source }) => source.type === 'demo' && this.invented.add(each) });
    }
    if (dnsMode <= DnsMode.LOOK_UP_ALL) this.lookups.push(new Lookups(this.names(), dnsRate));
    if (httpblKey !== null) this.lookups.push(new Lookups(this.httpbl(httpblKey), dnsRate));
    if (this.lookups.length > 0) await this.ticker.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.ticker.stop();
    this.dns.close();
    await Promise.allSettled(this.lookups.map((lookups) => lookups.storeAnswers()));
  }

  private get real(): LiveInterface[] {
    return this.interfaces.all.filter((each) => !this.invented.has(each));
  }

  private sweeps(wants: (host: Host) => boolean): HostSweep[] {
    return this.interfaces.all.map(
      (each) => new HostSweep(each.model.population.hosts, (host) => !this.invented.has(each) && wants(host)),
    );
  }

  private cache(prefix: string, seconds: number): CappedCache {
    return new CappedCache(this.redis, prefix, seconds, Math.min(MAX_CACHED_ANSWERS, this.options.maxNumHosts));
  }

  private names(): Question {
    const ranks = [this.sweeps((host) => host.network !== null && lacksName(host))];
    if (this.options.dnsMode === DnsMode.LOOK_UP_ALL)
      ranks.push(this.sweeps((host) => !host.network && lacksName(host)));
    return {
      ranks,
      cache: this.cache('ntopng.dns.cache.', NAME_SECONDS),
      ask: async (ip) => (await this.dns.nameOf(ip)) ?? ip,
      use: (ip, name) => {
        if (name !== ip) for (const { model } of this.real) model.population.learnName(ip, name, 'ptr');
      },
    };
  }

  private httpbl(key: string): Question {
    return {
      ranks: [this.sweeps(({ ip, network }) => !network && !isV6(ip) && !isNobodys(ip))],
      cache: this.cache('ntopng.httpbl.cache.', HTTPBL_SECONDS),
      ask: async (ip) => (await this.dns.addressOf(httpblName(key, ip))) ?? NOT_LISTED,
      use: (ip, answer) => {
        for (const { model } of this.real) this.reputation.setHttpbl(model.population, ip, describeHttpbl(answer));
      },
    };
  }
}
