import { addSourceCounters } from '../../../../libs/flow/counters.js';
import type { CheckpointScope, HistoryStream } from '../../../../libs/redis/history-stream.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { now } from './link.js';
import { ProbeStream, stateOf, type StreamState } from './probe-stream.js';

/** A probe that has been away for longer is taken as new. */
const CHECKPOINT_KEEP_SECONDS = 30 * 86_400;
/** Past this many, the stream that has been silent longest leaves memory. Its position stays in Redis. */
export const MAX_STREAMS = 4096;

/** The probes' streams that one interface follows, with their positions in Redis. */
export class StreamDirectory {
  private readonly streams = new Map<string, ProbeStream>();
  /** What this interface had counted before the collector started, until each stream is heard again. */
  private readonly unclaimed = new Map<string, StreamState>();
  private readonly storedFiles = new Set<string>();

  constructor(
    private readonly target: LiveInterface,
    private readonly store: HistoryStream,
    readonly scope: CheckpointScope,
  ) {}

  async load(): Promise<void> {
    for (const checkpoint of await this.store.checkpoints(this.scope)) {
      const state = stateOf(checkpoint);
      if (now() - state.savedAt > CHECKPOINT_KEEP_SECONDS) {
        await this.store.forgetCheckpoint(this.scope, checkpoint.stream);
        continue;
      }
      this.unclaimed.set(checkpoint.stream, state);
      if (state.done && state.fingerprint) this.storedFiles.add(state.fingerprint);
    }
  }

  all(): ProbeStream[] {
    return [...this.streams.values()];
  }

  /** An earlier run stored all of the file with this fingerprint. */
  hasStored(fingerprint: string | null): boolean {
    return fingerprint !== null && this.storedFiles.has(fingerprint);
  }

  /** A stream that is not in memory goes on from its position in Redis, whichever collector stored that. */
  async streamOf(id: string): Promise<ProbeStream> {
    const checkpoint = this.streams.has(id) ? null : await this.store.checkpoint(this.scope, id);
    const known = this.streams.get(id);
    if (known) return known;
    const stream = this.start(id);
    if (checkpoint) stream.restore(checkpoint);
    this.claim(id);
    return stream;
  }

  /** For a stream that cannot have been heard before. */
  start(id: string): ProbeStream {
    if (this.streams.size >= MAX_STREAMS) {
      this.streams.delete(this.all().reduce((a, b) => (a.lastHeard <= b.lastHeard ? a : b)).id);
    }
    const stream = new ProbeStream(id, this.target.id);
    this.streams.set(id, stream);
    return stream;
  }

  /** Takes up what another collector has stored meanwhile. Call it in the stream's turn. */
  async refresh(stream: ProbeStream): Promise<void> {
    const checkpoint = await this.store.checkpoint(this.scope, stream.id);
    if (checkpoint && checkpoint.sequence >= stream.position) stream.restore(checkpoint);
  }

  private claim(id: string): void {
    const { target } = this;
    const state = this.unclaimed.get(id);
    this.unclaimed.delete(id);
    if (state?.source) target.meet(state.source);
    const share = state?.shares[target.id];
    if (share) addSourceCounters(target.model.counters, share.counters);
  }
}
