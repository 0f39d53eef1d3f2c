import { Inject, Injectable } from '@nestjs/common';
import { HostLabels } from '../../../../libs/redis/host-labels.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import { defaultPreferences, PreferenceStore, type Preferences } from '../../../../libs/redis/preferences.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG } from '../../../../libs/service/tokens.js';
import { LiveInterfaces } from './live-interfaces.js';

const TICK_MS = 1000;
/** Scripts and redis-cli change labels without moving their revision. */
const LABEL_REREAD_TICKS = 30;

/** Each second: ages the interfaces, takes up changed settings, and shares what each interface shows. */
@Injectable()
export class SnapshotsService {
  preferences: Preferences = defaultPreferences();
  private readonly tickers: { ageing: Ticker; sharing: Ticker };
  private labelRevision: string | null = null;
  private ticks = 0;

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(InterfaceRegistry) private readonly registry: InterfaceRegistry,
    @Inject(PreferenceStore) private readonly preferenceStore: PreferenceStore,
    @Inject(HostLabels) private readonly labels: HostLabels,
    @Inject(RpcServer) private readonly server: RpcServer,
    @Inject(LOG) log: Logger,
  ) {
    this.tickers = {
      // Apart, so that flows still expire while Redis is away.
      ageing: new Ticker('age the interfaces', TICK_MS, () => this.age(), log),
      sharing: new Ticker('share the interfaces through Redis', TICK_MS, () => this.share(), log),
    };
  }

  async onModuleInit(): Promise<void> {
    await this.tickers.ageing.start();
    await this.tickers.sharing.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all([this.tickers.ageing.stop(), this.tickers.sharing.stop()]);
    await this.registry.withdraw(this.server.owner).catch(() => {});
  }

  /** Shares the interfaces without waiting for the next tick, as when a file is done. */
  shareNow(): void {
    void this.tickers.sharing.run();
  }

  private age(): void {
    const { flow_max_idle, local_host_max_idle, non_local_host_max_idle } = this.preferences;
    const idle = { flow: flow_max_idle, localHost: local_host_max_idle, remoteHost: non_local_host_max_idle };
    for (const each of this.interfaces.all) each.tick(idle);
  }

  private async share(): Promise<void> {
    this.interfaces.settleNames();
    this.preferences = await this.preferenceStore.read();
    for (const each of this.interfaces.all) {
      each.settings = await this.registry.settings(each.name);
      // Puts the id back if Redis has lost it, since it names the interface's folder.
      await this.registry.idOf(each.source.name, each.id);
    }
    await this.readLabels();
    await this.registry.publish(
      this.server.owner,
      this.interfaces.all.map((each) => each.summary()),
    );
  }

  private async readLabels(): Promise<void> {
    const revision = await this.labels.revision();
    if (this.ticks++ % LABEL_REREAD_TICKS !== 0 && revision === this.labelRevision) return;
    const labels = await this.labels.all();
    for (const { model } of this.interfaces.all) model.population.setLabels(labels);
    this.labelRevision = revision;
  }
}
