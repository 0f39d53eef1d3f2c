import { Inject, Injectable } from '@nestjs/common';
import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import { privateRedisAddress } from '../../../../libs/launcher/run-paths.js';
import type { Options } from '../../../../libs/options/options.js';
import { HistoryStream, type Checkpoint } from '../../../../libs/redis/history-stream.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { Health } from '../../../../libs/service/health.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { SnapshotsService } from '../interfaces/snapshots.service.js';
import { EndpointReader } from './endpoint-reader.js';
import { HistoryFeed } from './history-feed.js';
import type { IntakeContext } from './native-intake.js';
import { stateOf } from './probe-stream.js';

/** A probe that has been away for longer is taken as new. */
const CHECKPOINT_KEEP_SECONDS = 30 * 86_400;

/** Opens every endpoint of every interface. */
@Injectable()
export class IntakeService {
  private readonly readers: EndpointReader[] = [];
  private readonly stopping = new AbortController();

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(SnapshotsService) private readonly snapshots: SnapshotsService,
    @Inject(HistoryFeed) private readonly history: HistoryFeed,
    @Inject(HistoryStream) private readonly stream: HistoryStream,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(LOG) private readonly log: Logger,
    @Inject(Health) health: Health,
  ) {
    const sum = (read: (status: SourceStatus) => number) => (): number =>
      this.readers.flatMap((reader) => reader.statuses()).reduce((total, status) => total + read(status), 0);
    health.figure(
      'records_total',
      'Flow records received',
      sum(({ records }) => records),
    );
    health.figure(
      'lost_batches_total',
      'Messages that never arrived',
      sum(({ lostBatches }) => lostBatches),
    );
    health.figure(
      'rejected_total',
      'Messages or records that could not be decoded',
      sum(({ rejected }) => rejected),
    );
  }

  async onApplicationBootstrap(): Promise<void> {
    for (const target of this.interfaces.all) {
      const context = await this.contextFor(target);
      for (const endpoint of target.source.endpoints) {
        const reader = new EndpointReader(endpoint, context);
        this.readers.push(reader);
        target.suppliers.push(reader);
        await reader.start();
      }
    }
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.readers.map((reader) => reader.stop()));
  }

  private async contextFor(target: LiveInterface): Promise<IntakeContext> {
    return {
      target,
      checkpoints: await this.recentCheckpoints(target.id),
      history: this.history,
      trustsFingerprints: this.options.redis?.path === privateRedisAddress(this.options.dataDir).path,
      muted: new MutedLog(this.log),
      signal: this.stopping.signal,
      onDone: () => this.snapshots.shareNow(),
    };
  }

  private async recentCheckpoints(interfaceId: number): Promise<Checkpoint[]> {
    const recent: Checkpoint[] = [];
    for (const checkpoint of await this.stream.checkpoints(interfaceId)) {
      if (Date.now() / 1000 - stateOf(checkpoint).savedAt < CHECKPOINT_KEEP_SECONDS) recent.push(checkpoint);
      else await this.stream.forgetCheckpoint(interfaceId, checkpoint.stream);
    }
    return recent;
  }
}
