import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import type { Batch, SourceInfo } from '../../../../libs/flow/batch.js';
import { addSourceCounters, newSourceCounters, type SourceCounters } from '../../../../libs/flow/counters.js';
import type { Checkpoint } from '../../../../libs/redis/history-stream.js';
import type { Feed } from '../../../../libs/traffic/flow.js';
import type { Announcement, Delivery } from '../../../../libs/transport/protocol.js';

/** Probes announce themselves each second. */
const STALE_SECONDS = 10;
/** Less than this may be the network's delay. */
const SKEW_SECONDS = 5;

/** Stored with each position, so that a restarted collector shows the same totals. */
export interface StreamState {
  source: SourceInfo | null;
  counters: SourceCounters;
  records: number;
  lostBatches: number;
  done: boolean;
  fingerprint: string | null;
  /** Unix seconds. */
  savedAt: number;
}

export function stateOf(checkpoint: Checkpoint): StreamState {
  return JSON.parse(checkpoint.state) as StreamState;
}

const now = (): number => Date.now() / 1000;

/** One run of one probe, as this collector has followed it. */
export class ProbeStream {
  /** The last batch that is stored. */
  position: number;
  readonly state: StreamState;
  lastHeard = now();
  rejected = 0;
  private feedOfSource: Feed | null = null;
  private announcement: Announcement | null = null;
  private measuredSkew = 0;
  private reportedProblems: string[] = [];
  private isDoneAndStored: boolean;

  constructor(
    readonly id: string,
    readonly endpoint: string,
    checkpoint: Checkpoint | undefined,
  ) {
    this.position = checkpoint?.sequence ?? 0;
    this.state = checkpoint
      ? stateOf(checkpoint)
      : {
          source: null,
          counters: newSourceCounters(),
          records: 0,
          lostBatches: 0,
          done: false,
          fingerprint: null,
          savedAt: 0,
        };
    this.isDoneAndStored = this.state.done;
  }

  get skew(): number {
    return Math.abs(this.measuredSkew) > SKEW_SECONDS ? this.measuredSkew : 0;
  }

  get isSilent(): boolean {
    return now() - this.lastHeard > STALE_SECONDS;
  }

  feedOf({ probe, site }: SourceInfo): Feed {
    return (this.feedOfSource ??= { probe, site });
  }

  announced(announcement: Announcement, isFresh: boolean): void {
    this.announcement = announcement;
    this.state.fingerprint = announcement.fingerprint;
    this.lastHeard = now();
    if (isFresh) this.measuredSkew = announcement.sentAt - now();
  }

  /** Counts a batch, or one that could not be read, and gives the checkpoint to store with it. */
  count({ sequence, previous }: Delivery, batch: Batch | null): Checkpoint {
    const { state } = this;
    const gap = sequence - previous - 1;
    // What came before this collector first connected is lost only if no other collector took it.
    state.lostBatches += previous > 0 ? gap : Math.min(gap, this.announcement?.droppedBatches ?? 0);
    state.savedAt = this.lastHeard = now();
    state.source = batch?.source ?? state.source;
    state.records += batch?.records.length ?? 0;
    if (batch?.report) {
      addSourceCounters(state.counters, batch.report.counters);
      state.done = batch.report.done && batch.source.type === 'file';
      this.reportedProblems = batch.report.problems;
    }
    return { stream: this.id, sequence, state: JSON.stringify(state) };
  }

  stored(sequence: number): void {
    this.position = sequence;
    this.isDoneAndStored = this.state.done;
  }

  status(): SourceStatus {
    const { source, counters, records, lostBatches } = this.state;
    const state = this.isDoneAndStored ? 'done' : this.isSilent ? 'stale' : 'live';
    return {
      endpoint: this.endpoint,
      format: 'native',
      probe: source?.probe ?? null,
      site: source?.site ?? null,
      source: source?.name ?? null,
      state,
      lastHeard: this.lastHeard,
      clockSkew: Math.round(this.skew),
      records,
      packets: counters.packets,
      bytes: counters.bytes,
      drops: counters.drops,
      backlogBytes: this.announcement?.backlogBytes ?? 0,
      lostBatches,
      rejected: this.rejected,
      problems: this.problems(state === 'stale'),
    };
  }

  private problems(isStale: boolean): string[] {
    if (isStale) return [`nothing heard from the probe for ${Math.round(now() - this.lastHeard)} s`];
    const { skew, announcement } = this;
    const problems = [...this.reportedProblems];
    if (skew !== 0)
      problems.push(`the probe's clock is ${Math.abs(Math.round(skew))} s ${skew > 0 ? 'ahead' : 'behind'}`);
    if (this.state.lostBatches > 0) {
      const traffic = announcement?.droppedBytes ? `, covering ${announcement.droppedBytes} bytes of traffic` : '';
      problems.push(`the probe's backlog overflowed: ${this.state.lostBatches} batches are lost${traffic}`);
    } else if (announcement?.thinnedBatches) {
      problems.push("the probe's backlog filled up: live hosts and flows miss some traffic, and history none");
    }
    return problems;
  }
}
