import { Inject, Module } from '@nestjs/common';
import type { MinuteTalkers } from '../../../../libs/redis/history-stream.js';
import { HistoryFeed } from '../intake/history-feed.js';
import { IntakeModule } from '../intake/intake.module.js';
import { InterfacesModule } from '../interfaces/interfaces.module.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { MinuteTalkersMeter } from './minute-talkers.js';

/** How long a minute's talkers wait for Redis. They only rank hosts; the counts are in the slices. */
const PATIENCE_MS = 60_000;

/** Sends each minute's top talkers to the historian, whose slices are too coarse to tell them. */
@Module({ imports: [InterfacesModule, IntakeModule] })
export class TalkersModule {
  private readonly meters: MinuteTalkersMeter[] = [];

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(HistoryFeed) private readonly history: HistoryFeed,
  ) {}

  onModuleInit(): void {
    for (const each of this.interfaces.all) {
      const meter = new MinuteTalkersMeter(each.model.population, (talkers) => this.send(each, talkers));
      each.listeners.push(meter);
      each.model.population.observers.push(meter);
      this.meters.push(meter);
    }
  }

  beforeApplicationShutdown(): void {
    for (const meter of this.meters) meter.flush();
  }

  private send(source: LiveInterface, talkers: MinuteTalkers): void {
    if (source.isRepeat) return;
    const body = Buffer.from(JSON.stringify(talkers));
    const request = { header: source.entryHeader('talkers'), body, checkpoint: null, whenFull: 'drop' } as const;
    this.history.append(request, AbortSignal.timeout(PATIENCE_MS)).catch(() => {});
  }
}
