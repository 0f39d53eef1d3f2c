import { Inject, Injectable } from '@nestjs/common';
import type { HostCommands, Reputation } from '../../../../libs/contracts/host-queries.js';
import type { PerInterface } from '../../../../libs/contracts/traffic-queries.js';
import { isUrl } from '../../../../libs/lists/list-source.js';
import { isGroupAddress } from '../../../../libs/net/ip.js';
import type { Options } from '../../../../libs/options/options.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { UserError } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import type { Host } from '../../../../libs/traffic/host.js';
import type { Population } from '../../../../libs/traffic/population.js';
import { isUnspecified } from '../../../../libs/traffic/routing.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { ListFeed } from './list-feed.js';

const CHECK_MS = 1000;

/** Sets `Host.listing` and `Flow.listing`, from the blocklists and from what http:BL has answered. */
@Injectable()
export class ReputationService {
  private readonly feeds: ListFeed[];
  private readonly tickers: Ticker[] = [];
  private readonly httpbl = new WeakMap<Host, string>();
  private readonly stopping = new AbortController();

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(LOG) private readonly log: Logger,
    @Inject(RpcServer) server: RpcServer,
    @Inject(Health) health: Health,
  ) {
    this.feeds = options.blocklist.map((source) => new ListFeed(source, options.blocklistRefresh * 1000));
    for (const feed of this.feeds) health.warn(() => feed.failure);
    server.serve<PerInterface<Pick<HostCommands, 'reputation'>>>({ reputation: () => this.status() });
  }

  /** Files are read before intake starts. A download may take long or fail, so nothing waits for it. */
  async onModuleInit(): Promise<void> {
    if (this.feeds.length === 0) return;
    for (const feed of this.feeds.filter(({ source }) => !isUrl(source.location))) {
      await feed.refresh(this.stopping.signal);
      if (feed.failure) throw new UserError(feed.failure);
      if (feed.problem) this.log.warn(feed.problem);
    }
    for (const { model } of this.interfaces.all) this.watch(model.population);
    for (const feed of this.feeds) {
      const ticker = new Ticker('read a blocklist', CHECK_MS, () => this.refresh(feed), this.log);
      this.tickers.push(ticker);
      void ticker.start();
    }
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.tickers.map((ticker) => ticker.stop()));
  }

  /** Null if http:BL does not list the address. */
  setHttpbl(population: Population, ip: string, listing: string | null): void {
    for (const host of population.hosts.withAddress(ip)) {
      if (listing) this.httpbl.set(host, listing);
      else this.httpbl.delete(host);
      population.listHost(host, this.hostListing(host));
    }
  }

  private watch(population: Population): void {
    population.observers.push({
      hostAdded: (host) => population.listHost(host, this.hostListing(host)),
      flowUpdated: (flow, record) => {
        if (record.host !== null && flow.listing === null) population.listFlow(flow, this.flowListing(flow));
      },
    });
  }

  private async refresh(feed: ListFeed): Promise<void> {
    const before = feed.problem;
    const isReplaced = await feed.refresh(this.stopping.signal);
    if (feed.problem && feed.problem !== before && !this.stopping.signal.aborted) this.log.warn(feed.problem);
    if (!isReplaced) return;
    for (const { population } of this.interfaces.all.map(({ model }) => model)) {
      for (const host of population.hosts.all) population.listHost(host, this.hostListing(host));
      for (const flow of population.flows.all) population.listFlow(flow, this.flowListing(flow));
    }
  }

  /** Lists made for firewalls hold the private and multicast ranges, so a network lists only remote machines. */
  private hostListing(host: Host): string | null {
    const { ip } = host;
    for (const { list, source } of this.feeds) {
      const entry = list.findAddress(ip) ?? (host.network ? undefined : list.findNetwork(ip));
      if (entry && !isGroupAddress(ip) && !isUnspecified(ip)) return `${source.name}: ${entry}`;
    }
    return this.httpbl.get(host) ?? null;
  }

  private flowListing({ host: name }: Flow): string | null {
    if (name === null) return null;
    for (const { list, source } of this.feeds) {
      const entry = list.findDomain(name);
      if (entry) return `${source.name}: ${entry}`;
    }
    return null;
  }

  private status(): Reputation {
    const lists = this.feeds.map(({ source: { name }, list, loaded, failure }) => {
      return { name, ...list.counts, badLines: list.bad.count, loaded, failing: failure !== null };
    });
    return { httpbl: this.options.httpblKey !== null, lists };
  }
}
