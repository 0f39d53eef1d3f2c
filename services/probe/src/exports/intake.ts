import type { ExporterStatus, ExportsReport } from '../../../../libs/exports/status.js';
import { MAX_REPORT_ENTRIES, type Batch, type SourceInfo } from '../../../../libs/flow/batch.js';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import type { Options } from '../../../../libs/options/options.js';
import { DatagramReader } from './datagrams.js';
import { Joiner } from './joiner.js';
import { Namer } from './namer.js';
import { Normaliser } from './normaliser.js';
import { Routers } from './routers.js';
import type { RunningTotals } from './running-totals.js';

/** A router's status weighs about as much as this many of its ports. */
const STATUS_WEIGHT = 8;
/** How long a loss stays among the problems after it last happened. */
const SHOWN_SECONDS = 60;

export interface IntakeSetup {
  options: Options;
  source: SourceInfo;
  /** Unix seconds. */
  clock(): number;
  notice(message: string): void;
  emit(batch: Batch): void;
}

/** Datagrams in, batches out. Free of sockets, files and timers. */
export class ExportIntake {
  readonly routers = new Routers();
  readonly totals: RunningTotals;
  /** Shown beside the intake's own problems. */
  storageProblem: string | null = null;
  private readonly joiner: Joiner;
  private readonly reader: DatagramReader;
  private readonly isAllowed: ((address: string) => boolean) | null;
  private readonly losses = { refused: 0, lastRefused: null as string | null, dropped: 0 };
  private readonly lastLoss = { refused: -Infinity, dropped: -Infinity };
  private reportedDrops = 0;
  private nextStatus = 0;

  constructor(private readonly setup: IntakeSetup) {
    const { options } = setup;
    this.joiner = new Joiner(new Namer(options.ndpiProtocols, setup.notice), options.keepExporterDuplicates);
    const normaliser = new Normaliser(options, this.joiner, () => this.endRound());
    this.totals = normaliser.totals;
    this.reader = new DatagramReader(this.routers, normaliser);
    this.isAllowed = options.allowedExporters.length > 0 ? networkMatcher(options.allowedExporters) : null;
  }

  /** `sender` is in canonical form. Nothing of `data` is kept. */
  receive(data: Buffer, sender: string): void {
    const now = this.setup.clock();
    if ((this.isAllowed === null || this.isAllowed(sender)) && this.reader.read(data, sender, now)) return;
    this.losses.refused++;
    this.losses.lastRefused = sender;
    this.lastLoss.refused = now;
  }

  /** Takes the kernel's count of the datagrams that it has dropped since the socket was opened. */
  noteDrops(total: number): void {
    if (total > this.losses.dropped) this.lastLoss.dropped = this.setup.clock();
    this.losses.dropped = total;
  }

  /** Call each second. */
  endRound(): void {
    const { source, emit, clock } = this.setup;
    const time = clock();
    this.reader.held.expire(time);
    this.routers.expire(time);
    this.joiner.endRound((records, totals) => {
      if (!totals) return emit({ source, records, report: null });
      totals.counters.drops = this.losses.dropped - this.reportedDrops;
      this.reportedDrops = this.losses.dropped;
      const report = { time, ...totals, problems: this.problems(time), done: false, exports: this.status(time) };
      emit({ source, records, report });
    });
  }

  /** Routers take turns, so that a report stays small however many there are. */
  private status(now: number): ExportsReport {
    const routers = this.routers.all;
    const exporters: ExporterStatus[] = [];
    for (let weight = 0; exporters.length < routers.length && weight < MAX_REPORT_ENTRIES / 4;) {
      this.nextStatus %= routers.length;
      const router = routers[this.nextStatus++];
      const status = router.status(now, this.reader.held.missingTemplates(router));
      exporters.push(status);
      weight += STATUS_WEIGHT + status.ports.length;
    }
    return { ...this.losses, defaultSamplingRate: this.setup.options.defaultSamplingRate, exporters };
  }

  private problems(now: number): string[] {
    const problems = this.storageProblem ? [this.storageProblem] : [];
    if (now - this.lastLoss.dropped < SHOWN_SECONDS) {
      problems.push('the kernel is dropping exports. Raise net.core.rmem_max, or divide the routers among more ports');
    }
    if (now - this.lastLoss.refused < SHOWN_SECONDS) {
      const cause =
        this.isAllowed?.(this.losses.lastRefused ?? '') === false ? 'it is not in' : 'there are too many. Set';
      problems.push(`exports from ${this.losses.lastRefused} are refused: ${cause} --allowed-exporters`);
    }
    return problems;
  }
}
