import type { TimelineData } from '../contracts/activity-queries.js';
import type { HostDetails, InterfaceSummary } from '../contracts/traffic-views.js';
import type { FlowRecord } from '../flow/record.js';
import type { Options } from '../options/options.js';
import type { Flow } from '../traffic/flow.js';
import type { Host } from '../traffic/host.js';
import type { TrafficModel } from '../traffic/model.js';
import type { TrafficObserver } from '../traffic/observer.js';
import { RecentThroughput } from '../traffic/throughput.js';
import { AggregationTable } from './aggregation-table.js';
import { HostTimelines } from './host-timelines.js';
import { minutesOf } from './runs.js';
import { RecordSpan } from './timeline-set.js';

export type ActivitySettings = Pick<Options, 'enableAggregations' | 'dumpTimeline'>;

const SAVED_AGGREGATIONS = 2;

const followers = new WeakMap<TrafficModel, Activity>();

/** The timelines and aggregations of one traffic model. */
export class Activity implements TrafficObserver {
  readonly hosts: HostTimelines;
  /** Null without `-A`. */
  readonly aggregations: AggregationTable | null;
  readonly saves: { hosts: boolean; aggregations: boolean };
  /** A flow has named a process. */
  hasProcesses = false;
  /** When the earliest record began. */
  since = Infinity;
  private readonly span = new RecordSpan();

  private constructor(
    readonly model: TrafficModel,
    { enableAggregations, dumpTimeline }: ActivitySettings,
  ) {
    this.saves = { hosts: dumpTimeline, aggregations: dumpTimeline && enableAggregations === SAVED_AGGREGATIONS };
    this.hosts = new HostTimelines(this.saves.hosts);
    const { maxHosts } = model.population.limits;
    this.aggregations = enableAggregations ? new AggregationTable(maxHosts, this.saves.aggregations) : null;
  }

  /** Call it before the model gets any record. */
  static follow(model: TrafficModel, settings: ActivitySettings): Activity {
    const activity = new Activity(model, settings);
    model.population.observers.push(activity);
    followers.set(model, activity);
    return activity;
  }

  static of(model: TrafficModel): Activity | undefined {
    return followers.get(model);
  }

  /** The model's clock is running. */
  get isLive(): boolean {
    return this.model.throughput instanceof RecentThroughput;
  }

  flowUpdated(flow: Flow, record: FlowRecord): void {
    const { span } = this;
    const { details, client, server } = record;
    if (details && (details.clientProcess || details.serverProcess)) this.hasProcesses = true;
    span.read(record, this.isLive);
    this.aggregations?.add(flow, record, span);
    if (client.packets + server.packets === 0) return;
    this.since = Math.min(this.since, span.day + span.first);
    this.hosts.mark(flow.client.host, span);
    this.hosts.mark(flow.server.host, span);
  }

  hostsRemoved(hosts: readonly Host[]): void {
    this.hosts.remove(hosts);
  }

  /** What must be saved because its timeline is gone; with `all`, whatever is new. */
  takeUnsent(all: boolean): TimelineData[] {
    return [...this.hosts.takeUnsent(all), ...(this.aggregations?.takeUnsent(all) ?? [])];
  }
}

/** Its part of an interface's summary. */
export function activitySummary(model: TrafficModel): Pick<InterfaceSummary, 'aggregations' | 'hasProcesses'> {
  const activity = Activity.of(model);
  return { aggregations: activity?.aggregations?.all.length, hasProcesses: activity?.hasProcesses };
}

/** Its part of a host's details. */
export function hostActivity(host: Host, model: TrafficModel): HostDetails['activity'] {
  const timeline = Activity.of(model)?.hosts.of(host)?.timeline;
  return timeline ? minutesOf(timeline.day, timeline.runs()) : {};
}
