import type { CheckLimits } from '../../../../libs/alerts/kinds.js';
import { muteMatcher } from '../../../../libs/alerts/mutes.js';
import type { Alert, Mute, Rule } from '../../../../libs/alerts/schemas.js';
import type { Batch } from '../../../../libs/flow/batch.js';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import type { Geo } from '../../../../libs/geo/geo.js';
import type { Preferences } from '../../../../libs/redis/preferences.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import { Host } from '../../../../libs/traffic/host.js';
import type { TrafficObserver } from '../../../../libs/traffic/observer.js';
import type { BatchListener, LiveInterface } from '../interfaces/live-interface.js';
import { AlertBook } from './alert-book.js';
import { Attempts } from './attempts.js';
import { Floods } from './floods.js';
import { listedHostFinding, listedNameFinding, riskFinding } from './flow-findings.js';
import { News } from './news.js';
import { periodAt, type SavedTotals } from './rule-meter.js';
import { Scans } from './scans.js';
import { SourceChecks } from './source-checks.js';
import { Thresholds } from './thresholds.js';

/** After a restart, the time that the cause of an open alert has to show again: the longest quiet time of a check. */
const RESTART_GRACE_SECONDS = 300;
/** How much of a flow's life one update covers. */
const ROUND_SECONDS = { file: 60, live: 1 };
/** A probe's record that is later than this comes from its backlog, and belongs to no current period. */
const LATE_SECONDS = 10;

const NO_GEO: Geo = { country: () => null, asn: () => null, asName: () => null, location: () => null };

export interface WatchSettings {
  rules: Rule[];
  mutes: Mute[];
  limits: CheckLimits;
}

/** Runs every check on one interface, by that interface's clock. Free of I/O. */
export class InterfaceWatch implements TrafficObserver, BatchListener {
  readonly book: AlertBook;
  readonly thresholds: Thresholds;
  private readonly floods: Floods;
  private readonly scans: Scans;
  private readonly attempts: Attempts;
  private readonly sources: SourceChecks;
  private readonly news: News;
  private settings: WatchSettings | null = null;
  private hasStarted = false;
  private isRecording = false;
  private isDone = false;
  private updateSeconds: number = ROUND_SECONDS.live;
  private lateBy = Infinity;
  private slowestClock = 0;

  /** `onDone` is called when a file has ended and its alerts are closed. */
  constructor(
    readonly target: LiveInterface,
    savedTotals: Record<string, SavedTotals> = {},
    private readonly onDone: () => void = () => {},
  ) {
    this.book = new AlertBook(target);
    this.book.now = target.model.time;
    this.floods = new Floods(this.book.report);
    this.scans = new Scans(this.book.report);
    this.attempts = new Attempts(this.floods, this.scans);
    this.sources = new SourceChecks(this.book, this.book.now);
    this.thresholds = new Thresholds(this.book, (ip, vlan) => this.hostAt(ip, vlan), savedTotals);
    this.news = new News(this.book, target.model.population);
    target.listeners.push(this);
    target.model.population.observers.push(this, this.news);
  }

  /** Events that a check had no room to count. */
  get untracked(): number {
    return this.floods.untracked + this.scans.untracked + this.thresholds.untracked;
  }

  /** Call before the first `configure`, with the interface's stored alerts. */
  restore(alerts: readonly Alert[], rules: readonly Rule[]): void {
    const { now } = this.book;
    this.book.past.remember(alerts.filter(({ closed }) => closed !== null));
    for (const alert of alerts.filter(({ closed }) => closed === null)) {
      const period = rules.find(({ id }) => id === alert.rule)?.period;
      // The period under way was not watched in full, so the next one decides.
      const from = period ? periodAt(period, periodAt(period, now)[1])[1] : now;
      this.book.restore(alert, from + (period ? LATE_SECONDS : RESTART_GRACE_SECONDS));
    }
  }

  /** Cheap if `settings` is the same object as last time. */
  configure(settings: WatchSettings, preferences: Preferences): void {
    this.floods.configure(preferences, settings.limits);
    if (settings === this.settings) return;
    this.settings = settings;
    this.scans.configure(settings.limits);
    this.sources.limits = settings.limits;
    this.book.setMutes(muteMatcher(settings.mutes));
    this.thresholds.setRules(settings.rules.filter((rule) => (rule.interface ?? this.target.id) === this.target.id));
  }

  beforeBatch({ source, records, report }: Batch): void {
    this.isRecording = this.target.isRecording;
    const isExported = source.type === 'netflow' || source.type === 'zmq';
    this.updateSeconds = isExported ? Infinity : ROUND_SECONDS[source.type === 'file' ? 'file' : 'live'];
    this.lateBy = isExported || source.type === 'file' ? Infinity : LATE_SECONDS - this.slowestClock;
    if (this.hasStarted) return;
    this.hasStarted = true;
    if (this.isRecording) this.book.now = records[0]?.last ?? report?.time ?? 0;
    else this.book.past.remember([]);
    this.thresholds.start(this.book.now, !this.isRecording);
  }

  flowUpdated(flow: Flow, record: FlowRecord, isNew: boolean): void {
    const client = flow.client.host;
    const server = flow.server.host;
    this.attempts.add(flow, record, isNew, this.updateSeconds);
    // A file's flows stay in memory when they end, so their number says nothing.
    if (isNew && !this.isRecording) {
      this.floods.checkActiveFlows(client);
      this.floods.checkActiveFlows(server);
    }
    const risks = flow.details?.risks;
    if (risks) for (const risk of risks) this.book.report(riskFinding(flow, record, risk));
    if (client.listing !== null) this.book.report(listedHostFinding(flow, record, client));
    if (server.listing !== null) this.book.report(listedHostFinding(flow, record, server));
    if (flow.listing !== null) this.book.report(listedNameFinding(flow, record));
    if (!this.thresholds.isEmpty) this.thresholds.add(flow, record, isNew, this.lateBy);
  }

  flowListed(flow: Flow): void {
    this.book.report(listedNameFinding(flow, flow));
  }

  afterBatch({ source, report }: Batch): void {
    if (!report) return;
    this.sources.addReport(source, report);
    if (!this.isRecording) return;
    // A round of a file is a minute long, so its attempts need not wait for another.
    this.attempts.settle();
    this.judge(report.time, true, report.done);
    this.isDone = report.done;
    if (!report.done) return;
    this.book.closeWhere(() => true);
    this.onDone();
  }

  /** Call each second. */
  tick(): void {
    const { target } = this;
    if (this.isDone) {
      // A reputation look-up may be answered after the file has ended.
      this.news.judge();
      this.book.closeWhere(() => true);
    }
    if (target.isRecording) return;
    const statuses = target.suppliers.flatMap((supplier) => supplier.statuses());
    this.slowestClock = Math.min(0, ...statuses.map(({ clockSkew }) => clockSkew));
    this.book.now = target.model.time;
    this.sources.judgeSilence(statuses, this.book.now);
    const isDeaf = statuses.length > 0 && !statuses.some(({ state }) => state === 'live');
    this.judge(this.book.now, !target.settings.paused && !isDeaf, false);
  }

  private judge(now: number, isWatching: boolean, isFinal: boolean): void {
    this.book.now = now;
    this.attempts.settle();
    this.floods.judge(now);
    this.scans.judge(now);
    this.sources.judgeDrops(now, isFinal);
    this.thresholds.judge(now, isWatching);
    this.news.judge();
    this.book.sweep();
  }

  /** A rule may be about a host that has been silent for so long that it has left memory. */
  private hostAt(ip: string, vlan: number | null): Host {
    const { hosts, localNetworks } = this.target.model.population;
    const known = [...hosts.withAddress(ip)].find((host) => host.vlan === (vlan ?? host.vlan));
    return known ?? Object.assign(new Host(-1, ip, vlan ?? 0, NO_GEO), { network: localNetworks.find(ip) });
  }
}
