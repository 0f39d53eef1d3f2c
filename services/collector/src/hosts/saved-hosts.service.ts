import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import type { HostCommands, SavedHostView } from '../../../../libs/contracts/host-queries.js';
import type { PerInterface, Scope } from '../../../../libs/contracts/traffic-queries.js';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import { hostKey, parseHostKey } from '../../../../libs/net/host-key.js';
import type { Options } from '../../../../libs/options/options.js';
import { SavedHosts, type HostAddress } from '../../../../libs/redis/saved-hosts.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import type { Host } from '../../../../libs/traffic/host.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { HostKeeper } from './host-keeper.js';

const ROUND_MS = 250;
/** For each interface, or -x if that is less. A host takes one to five KiB. */
const MAX_SAVED_HOSTS = 16_384;

const STICKY: Record<Options['stickyHosts'], (host: Host) => boolean> = {
  none: () => false,
  all: () => true,
  local: (host) => host.network !== null,
  remote: (host) => host.network === null,
};

/** Null for what is no address, or one that the asker may not see. */
function addressIn(text: string, scope: Scope): HostAddress | null {
  const host = parseHostKey(text);
  return host && (!scope || networkMatcher(scope)(host.ip)) ? { ip: host.ip, vlan: host.vlan ?? 0 } : null;
}

/** What becomes of a host that goes idle: `-S` keeps it in memory, and unless `-P` is given it is saved. */
@Injectable()
export class SavedHostsService {
  private readonly keepers = new Map<number, HostKeeper>();
  private readonly finishedFiles = new Set<number>();
  private readonly ticker: Ticker;

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(LOG) private readonly log: Logger,
    @Inject(RpcServer) server: RpcServer,
    @Inject(Health) health: Health,
  ) {
    this.ticker = new Ticker('save and restore hosts', ROUND_MS, () => this.round(), log);
    server.serve<PerInterface<Pick<HostCommands, 'savedHost' | 'restoreHost'>>>({
      savedHost: (query) => this.view(query.interface, addressIn(query.host, query.scope)),
      restoreHost: (query) => {
        const address = addressIn(query.host, query.scope);
        return (address && this.keepers.get(query.interface)?.bringBack(address)) ?? false;
      },
    });
    health.sums(
      () => this.keepers.values(),
      [
        ['restored_hosts_total', 'Hosts that returned to their saved counters', ({ counts }) => counts.restored],
        [
          'dropped_saved_hosts_total',
          'Hosts that gave way to keep the saved ones bounded',
          ({ counts }) => counts.dropped,
        ],
      ],
    );
  }

  async onModuleInit(): Promise<void> {
    for (const { model } of this.interfaces.all) {
      model.population.observers.push({ keepsHost: STICKY[this.options.stickyHosts] });
    }
    if (this.options.disableHostPersistency) return;
    for (const each of this.interfaces.all) this.keep(each);
    await this.ticker.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.ticker.stop();
    for (const keeper of this.keepers.values()) {
      await keeper.saveAll().catch((error) => this.log.warn(`cannot save the hosts: ${messageOf(error)}`));
    }
  }

  private keep(target: LiveInterface): void {
    const store = new SavedHosts(this.redis, target.id, Math.min(MAX_SAVED_HOSTS, this.options.maxNumHosts));
    const keeper = new HostKeeper(target, store);
    target.model.population.observers.push(keeper);
    target.listeners.push({
      afterBatch: ({ report }) => {
        if (report?.done && target.isRecording) this.finishedFiles.add(target.id);
        else this.finishedFiles.delete(target.id);
      },
    });
    this.keepers.set(target.id, keeper);
  }

  private async round(): Promise<void> {
    for (const [id, keeper] of this.keepers) await keeper.round(!this.finishedFiles.has(id));
  }

  private async view(interfaceId: number, address: HostAddress | null): Promise<SavedHostView | null> {
    const saved = address && (await this.keepers.get(interfaceId)?.find(address));
    if (!saved) return null;
    const { sent, rcvd: received, symbolic_name: name = null } = saved;
    return { key: hostKey(address.ip, address.vlan), name, sent, received };
  }
}
