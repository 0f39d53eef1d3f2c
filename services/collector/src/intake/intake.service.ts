import { Inject, Injectable } from '@nestjs/common';
import { privateRedisAddress } from '../../../../libs/launcher/run-paths.js';
import type { Options } from '../../../../libs/options/options.js';
import { HistoryStream, type CheckpointScope } from '../../../../libs/redis/history-stream.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { Health } from '../../../../libs/service/health.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { KeyGate } from '../../../../libs/transport/curve.js';
import { InterfaceDedup } from '../dedup/interface-dedup.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { SnapshotsService } from '../interfaces/snapshots.service.js';
import { EndpointReader } from './endpoint-reader.js';
import { HistoryFeed } from './history-feed.js';
import { InterfaceIntake } from './interface-intake.js';
import { OUTLET, type Outlet } from './outlet.js';
import { StreamDirectory } from './stream-directory.js';

/** Its probes are found at run time, and handed to `addEndpoint`. */
const isDiscovered = (endpoint: string): boolean => endpoint.startsWith('dns://');

/** Collectors that look up the same name share their positions, so a probe can move among them and double nothing. */
function scopeOf(target: LiveInterface): CheckpointScope {
  return target.source.endpoints.find(isDiscovered) ?? target.id;
}

/** Opens every endpoint of every interface. */
@Injectable()
export class IntakeService {
  private readonly readers: { target: LiveInterface; reader: EndpointReader }[] = [];
  private readonly intakes = new Map<LiveInterface, InterfaceIntake>();
  private gate: KeyGate | null = null;
  private readonly stopping = new AbortController();

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(SnapshotsService) private readonly snapshots: SnapshotsService,
    @Inject(HistoryFeed) private readonly history: HistoryFeed,
    @Inject(HistoryStream) private readonly stream: HistoryStream,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(LOG) private readonly log: Logger,
    @Inject(OUTLET) private readonly outlet: Outlet | null,
    @Inject(Health) health: Health,
  ) {
    health.sums(
      () => this.readers.flatMap(({ reader }) => reader.statuses()),
      [
        ['records_total', 'Flow records received', ({ records }) => records],
        ['lost_batches_total', 'Messages that never arrived', ({ lostBatches }) => lostBatches],
        ['rejected_total', 'Messages or records that could not be decoded', ({ rejected }) => rejected],
      ],
    );
  }

  async onModuleInit(): Promise<void> {
    const muted = new MutedLog(this.log);
    this.gate = await KeyGate.open(this.options, (key, address) =>
      muted.warn('key', `refused the sender at ${address}: its key ${key} is not in --zmq-allowed-keys`),
    );
    for (const target of this.interfaces.all) this.intakes.set(target, await this.intakeFor(target));
  }

  async onApplicationBootstrap(): Promise<void> {
    for (const target of this.interfaces.all) {
      for (const endpoint of target.source.endpoints)
        if (!isDiscovered(endpoint)) await this.addEndpoint(target, endpoint);
    }
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.readers.map(({ reader }) => reader.stop()));
    this.gate?.close();
  }

  endpointsOf(target: LiveInterface): string[] {
    return this.readers.filter((each) => each.target === target).map(({ reader }) => reader.endpoint);
  }

  /** Starts to read an endpoint, from `onApplicationBootstrap` on. Does nothing if the interface reads it already. */
  async addEndpoint(target: LiveInterface, endpoint: string): Promise<void> {
    if (this.stopping.signal.aborted || this.endpointsOf(target).includes(endpoint)) return;
    const reader = new EndpointReader(endpoint, this.intakes.get(target) as InterfaceIntake);
    this.readers.push({ target, reader });
    target.suppliers.push(reader);
    await reader.start(this.gate).catch(async (error) => {
      await this.removeEndpoint(target, endpoint);
      throw error;
    });
  }

  /** Stops reading an endpoint. What it has delivered stays in the interface's totals. */
  async removeEndpoint(target: LiveInterface, endpoint: string): Promise<void> {
    const index = this.readers.findIndex((each) => each.target === target && each.reader.endpoint === endpoint);
    if (index < 0) return;
    const [{ reader }] = this.readers.splice(index, 1);
    target.suppliers.splice(target.suppliers.indexOf(reader), 1);
    await reader.stop();
  }

  private async intakeFor(target: LiveInterface): Promise<InterfaceIntake> {
    const streams = new StreamDirectory(target, this.stream, scopeOf(target));
    await streams.load();
    return new InterfaceIntake({
      target,
      streams,
      history: this.history,
      outlet: this.outlet,
      dedup: this.options.dedup ? new InterfaceDedup(target) : null,
      trustsFingerprints: this.options.redis?.path === privateRedisAddress(this.options.dataDir).path,
      muted: new MutedLog(this.log),
      signal: this.stopping.signal,
      onDone: () => this.snapshots.shareNow(),
    });
  }
}
