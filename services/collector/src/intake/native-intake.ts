import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import type { Batch } from '../../../../libs/flow/batch.js';
import { addSourceCounters } from '../../../../libs/flow/counters.js';
import { RecordKind } from '../../../../libs/flow/record.js';
import type { Checkpoint } from '../../../../libs/redis/history-stream.js';
import type { MutedLog } from '../../../../libs/runtime/muted-log.js';
import type { Announcement, Delivery } from '../../../../libs/transport/protocol.js';
import type { BatchConsumer } from '../../../../libs/transport/receiver.js';
import { decodeBatch } from '../../../../libs/wire/native/decode.js';
import { MalformedBatch, withoutUpdates } from '../../../../libs/wire/native/layout.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import type { HistoryFeed } from './history-feed.js';
import { ProbeStream, stateOf } from './probe-stream.js';

export interface IntakeContext {
  target: LiveInterface;
  /** The interface's positions, as stored when the collector started. */
  checkpoints: readonly Checkpoint[];
  history: HistoryFeed;
  /** Redis lives in the data directory, so what its checkpoints say is in history really is. */
  trustsFingerprints: boolean;
  muted: MutedLog;
  /** Aborts when the collector stops. */
  signal: AbortSignal;
  onDone(): void;
}

/** Takes the batches of wiretop's own probes on one endpoint: into the live view, then into history's queue. */
export class NativeIntake implements BatchConsumer {
  private current: ProbeStream | null = null;

  constructor(
    private readonly endpoint: string,
    private readonly context: IntakeContext,
  ) {}

  statuses(): SourceStatus[] {
    return this.current ? [this.current.status()] : [];
  }

  position(stream: string): number {
    return this.streamOf(stream).position;
  }

  announced(announcement: Announcement, isFresh: boolean): void {
    const stream = this.streamOf(announcement.stream);
    const isFirst = stream.state.fingerprint !== announcement.fingerprint;
    stream.announced(announcement, isFresh);
    if (isFirst && this.isInHistory(announcement.fingerprint)) {
      this.context.target.isRepeat = true;
      this.context.muted.warn('repeat', `${this.context.target.name} is in history already, and is not stored twice`);
    }
  }

  async take(delivery: Delivery, body: Buffer): Promise<void> {
    const { target, history, signal } = this.context;
    const stream = this.streamOf(delivery.stream);
    const batch = this.decode(body, stream);
    if (batch) target.add(batch, stream.feedOf(batch.source), stream.skew);
    const isForHistory = batch && !target.isRepeat && (batch.report || batch.records[0]?.kind & RecordKind.SLICE);
    await history.append(
      {
        header: target.entryHeader('batch'),
        body: isForHistory ? withoutUpdates(body) : null,
        checkpoint: stream.count(delivery, batch),
        whenFull: batch?.source.type === 'file' ? 'refuse' : 'drop',
      },
      signal,
    );
    stream.stored(delivery.sequence);
    if (stream.state.done) this.context.onDone();
  }

  /** A batch that cannot be read is counted and passed over; asking for it again would give the same bytes. */
  private decode(body: Buffer, stream: ProbeStream): Batch | null {
    try {
      return decodeBatch(body);
    } catch (error) {
      if (!(error instanceof MalformedBatch)) throw error;
      stream.rejected++;
      this.context.muted.warn('batch', `cannot read a batch from ${this.endpoint}: ${error.message}`);
      return null;
    }
  }

  private isInHistory(fingerprint: string | null): boolean {
    if (!fingerprint || !this.context.trustsFingerprints) return false;
    return this.context.checkpoints.map(stateOf).some((state) => state.done && state.fingerprint === fingerprint);
  }

  /** A new stream on the endpoint means that its probe was restarted. */
  private streamOf(id: string): ProbeStream {
    if (this.current?.id === id) return this.current;
    const { target, checkpoints } = this.context;
    const checkpoint = checkpoints.find((candidate) => candidate.stream === id);
    const stream = new ProbeStream(id, this.endpoint, checkpoint);
    if (stream.state.source) target.meet(stream.state.source);
    addSourceCounters(target.model.counters, stream.state.counters);
    return (this.current = stream);
  }
}
