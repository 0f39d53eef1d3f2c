import type { Registry } from 'prom-client';
import type { Batch, SourceReport } from '../../../libs/flow/batch.js';
import { addSourceCounters, newSourceCounters } from '../../../libs/flow/counters.js';
import type { Health } from '../../../libs/service/health.js';
import type { BatchPublisher } from '../../../libs/transport/publisher.js';
import type { BatchSink } from './source.js';

/** Passes batches on to the publisher, and keeps the totals of their reports for `/metrics` and `/readyz`. */
export class ProbeMetrics implements BatchSink {
  problems: string[] = [];
  private readonly counters = newSourceCounters();
  private activeFlows = 0;
  private registry: Registry | null = null;

  private constructor(private readonly publisher: BatchPublisher) {}

  /** The metrics library is loaded only if the figures will be `served`. */
  static async around(publisher: BatchPublisher, served: boolean): Promise<ProbeMetrics> {
    const metrics = new ProbeMetrics(publisher);
    if (!served) return metrics;
    const { collectDefaultMetrics, Registry } = (await import('prom-client')).default;
    const { Health } = await import('../../../libs/service/health.js');
    metrics.registry = new Registry();
    collectDefaultMetrics({ register: metrics.registry, eventLoopMonitoringPrecision: 100 });
    metrics.showOn(new Health('probe', metrics.registry));
    return metrics;
  }

  publish(batch: Batch): void {
    if (batch.report) this.count(batch.report);
    this.publisher.publish(batch);
  }

  publishEncoded(body: Buffer): void {
    this.publisher.publishEncoded(body);
  }

  room(): Promise<void> {
    return this.publisher.room();
  }

  async text(): Promise<string> {
    return (await this.registry?.metrics()) ?? '';
  }

  private count(report: SourceReport): void {
    addSourceCounters(this.counters, report.counters);
    this.activeFlows = report.activeFlows;
    this.problems = [...report.problems];
  }

  private showOn(health: Health): void {
    const { counters, publisher } = this;
    const { backlog } = publisher;
    health.figure('packets_total', 'Packets seen', () => counters.packets);
    health.figure('bytes_total', 'Bytes seen', () => counters.bytes);
    health.figure('dropped_packets_total', 'Packets that the kernel dropped', () => counters.drops);
    health.figure(
      'untracked_packets_total',
      'Packets that found the flow table full',
      () => counters.untracked.packets,
    );
    health.figure('cut_inspections_total', 'Flows whose inspection a limit ended', () => counters.cutInspections);
    health.figure('flows', 'Flows in the table', () => this.activeFlows);
    health.figure('subscribers', 'Collectors that are connected', () => publisher.subscriberCount);
    health.figure('batches_total', 'Batches published', () => backlog.newest);
    health.figure('backlog_bytes', 'What no collector has stored yet', () => backlog.undeliveredBytes);
    health.figure('thinned_batches_total', 'Batches whose live updates were cut', () => backlog.losses.thinnedBatches);
    health.figure('dropped_batches_total', 'Batches lost to a full backlog', () => backlog.losses.droppedBatches);
  }
}
