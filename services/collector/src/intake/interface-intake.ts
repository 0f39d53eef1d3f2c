import type { Batch } from '../../../../libs/flow/batch.js';
import { newTraffic } from '../../../../libs/flow/counters.js';
import { RecordKind, type FlowRecord } from '../../../../libs/flow/record.js';
import type { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { hasSequence } from '../../../../libs/transport/sequence-set.js';
import { decodeBatch } from '../../../../libs/wire/native/decode.js';
import { encodeBatch } from '../../../../libs/wire/native/encode.js';
import { MalformedBatch, withoutUpdates } from '../../../../libs/wire/native/layout.js';
import type { InterfaceDedup } from '../dedup/interface-dedup.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import type { HistoryFeed } from './history-feed.js';
import type { Arrival, Outlet } from './outlet.js';
import type { ProbeStream } from './probe-stream.js';
import type { StreamDirectory } from './stream-directory.js';

export interface IntakeContext {
  target: LiveInterface;
  streams: StreamDirectory;
  history: HistoryFeed;
  outlet: Outlet | null;
  dedup: InterfaceDedup | null;
  /** Redis lives in the data directory, so what its checkpoints say is in history really is. */
  trustsFingerprints: boolean;
  muted: MutedLog;
  /** Aborts when the collector stops. */
  signal: AbortSignal;
  onDone(): void;
}

const isSlice = ({ kind }: FlowRecord): boolean => (kind & RecordKind.SLICE) !== 0;

/** `body` is the batch's encoding, if there is one already. */
function slicesOf(batch: Batch, body: Buffer | null): Buffer {
  return body ? withoutUpdates(body) : encodeBatch({ ...batch, records: batch.records.filter(isSlice) });
}

/** The way of every batch of an interface, whatever its format was: history's queue, the live view, then `-I`. */
export class InterfaceIntake {
  constructor(readonly context: IntakeContext) {}

  /** Resolves once the batch is stored, or is known to have been. `decoded` saves reading the body. */
  async take(stream: ProbeStream, arrival: Arrival, decoded?: Batch): Promise<void> {
    const counted = await stream.inTurn(async () => {
      if (hasSequence(stream.state.seen, arrival.origin.sequence)) return null;
      this.noteFile(stream, arrival.origin.fingerprint);
      return this.count(stream, arrival, decoded ?? this.decode(arrival.body, stream));
    });
    await this.context.outlet?.pass(arrival, counted);
  }

  private async count(stream: ProbeStream, { origin, body }: Arrival, whole: Batch | null): Promise<Batch | null> {
    const { target, streams, history, dedup, signal } = this.context;
    const deduplicated = whole && dedup?.apply(whole, stream);
    const { batch, duplicates } = deduplicated ?? { batch: whole, duplicates: newTraffic() };
    if (batch) target.meet(batch.source);
    const isEdited = batch !== null && target.edit(batch);
    const isForHistory = batch && !stream.isRepeat && (batch.report || batch.records.some(isSlice));
    const isOurs = await history.append(
      {
        header: target.entryHeader('batch'),
        body: isForHistory ? slicesOf(batch, batch === whole && !isEdited ? body : null) : null,
        checkpoint: stream.count(origin.sequence, batch, duplicates),
        scope: streams.scope,
        whenFull: batch?.source.type === 'file' ? 'refuse' : 'drop',
      },
      signal,
    );
    if (!isOurs) {
      await streams.refresh(stream);
      return null;
    }
    target.stream = stream.id;
    if (batch) target.add(batch, stream.feedOf(batch.source), stream.skew);
    deduplicated?.markShared();
    stream.isDoneAndStored = stream.state.done;
    if (stream.state.done) this.context.onDone();
    return batch;
  }

  private noteFile(stream: ProbeStream, fingerprint: string | null): void {
    const { target, streams, trustsFingerprints, muted } = this.context;
    stream.state.fingerprint = fingerprint;
    if (stream.isRepeat || !trustsFingerprints || !streams.hasStored(fingerprint)) return;
    stream.isRepeat = true;
    target.isRepeat = target.hasOneProbe;
    muted.warn('repeat', `${target.name} is in history already, and is not stored twice`);
  }

  /** A batch that cannot be read is counted and passed over; asking for it again would give the same bytes. */
  private decode(body: Buffer, stream: ProbeStream): Batch | null {
    try {
      return decodeBatch(body);
    } catch (error) {
      if (!(error instanceof MalformedBatch)) throw error;
      stream.rejected++;
      this.context.muted.warn('batch', `cannot read a batch for ${this.context.target.name}: ${error.message}`);
      return null;
    }
  }
}
