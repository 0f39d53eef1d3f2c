import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import type { Batch, SourceInfo } from '../../../../libs/flow/batch.js';
import {
  addSourceCounters,
  addTraffic,
  newSourceCounters,
  newTraffic,
  type SourceCounters,
  type Traffic,
} from '../../../../libs/flow/counters.js';
import type { Checkpoint } from '../../../../libs/redis/history-stream.js';
import type { Feed } from '../../../../libs/traffic/flow.js';
import {
  addSequence,
  highestOf,
  missingFrom,
  newSequenceSet,
  type SequenceSet,
} from '../../../../libs/transport/sequence-set.js';
import { now, STALE_SECONDS, type Link } from './link.js';

/** What one interface has counted of a stream. */
export interface Share {
  counters: SourceCounters;
  /** Not in `counters`, because another probe reported it too. */
  duplicates: Traffic;
  records: number;
}

/** Stored with each position, so that a restarted collector shows the same totals. */
export interface StreamState {
  source: SourceInfo | null;
  seen: SequenceSet;
  /** Batches that the probe dropped before the first that arrived. */
  lostAtStart: number;
  /** By interface id: a probe may move among the collectors of a cluster. */
  shares: Record<number, Share | undefined>;
  done: boolean;
  fingerprint: string | null;
  /** Unix seconds. */
  savedAt: number;
}

function newState(): StreamState {
  return {
    source: null,
    seen: newSequenceSet(),
    lostAtStart: 0,
    shares: {},
    done: false,
    fingerprint: null,
    savedAt: 0,
  };
}

export function stateOf({ sequence, state }: Checkpoint): StreamState {
  return { ...newState(), seen: { runs: [[1, sequence]], givenUp: 0 }, ...(JSON.parse(state) as Partial<StreamState>) };
}

/** One run of one probe, as an interface has followed it, by whatever paths its batches came. */
export class ProbeStream {
  state = newState();
  readonly firstHeard = now();
  lastHeard = now();
  /** In its last report. A probe that is stopped ends its flows first, and reports none. */
  openFlows = 0;
  rejected = 0;
  /** Seconds by which the probe's clock is ahead. */
  skew = 0;
  /** Its file is in history already, from an earlier run. */
  isRepeat = false;
  isDoneAndStored = false;
  /** The path under which it is shown. Null for a sender in another product's format. */
  link: Link | null = null;
  private feedOfSource: Feed | null = null;
  private reportedProblems: string[] = [];
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    readonly id: string,
    private readonly interfaceId: number,
  ) {}

  get position(): number {
    return highestOf(this.state.seen);
  }

  private get share(): Share {
    return (this.state.shares[this.interfaceId] ??= {
      counters: newSourceCounters(),
      duplicates: newTraffic(),
      records: 0,
    });
  }

  /** The same after the probe has been restarted. */
  get identity(): string {
    const { source } = this.state;
    return source ? JSON.stringify([source.site, source.probe, source.name]) : this.id;
  }

  get isSilent(): boolean {
    return now() - this.lastHeard > STALE_SECONDS;
  }

  feedOf({ probe, site }: SourceInfo): Feed {
    if (this.feedOfSource?.probe !== probe) this.feedOfSource = { probe, site };
    return this.feedOfSource;
  }

  /** Runs one task at a time, so that batches which come by two paths are stored in the order of their checkpoints. */
  inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(task);
    this.turn = result.catch(() => {});
    return result;
  }

  restore(checkpoint: Checkpoint): void {
    this.state = stateOf(checkpoint);
    this.isDoneAndStored = this.state.done;
  }

  /** Counts a batch, or one that could not be read, and gives the checkpoint to store with it. */
  count(sequence: number, batch: Batch | null, duplicates: Traffic): Checkpoint {
    const { state, share } = this;
    const fillsGap = sequence < this.position;
    // What came before this collector first connected is lost only if no other collector took it.
    if (this.position === 0 && this.link?.announcement.relay === false) {
      state.lostAtStart = Math.min(sequence - 1, this.link.announcement.droppedBatches);
    }
    addSequence(state.seen, sequence);
    state.savedAt = this.lastHeard = now();
    state.source = batch?.source ?? state.source;
    share.records += batch?.records.length ?? 0;
    addTraffic(share.duplicates, duplicates);
    if (batch?.report) {
      addSourceCounters(share.counters, batch.report.counters);
      state.done ||= batch.report.done && batch.source.type === 'file';
      this.openFlows = batch.report.activeFlows;
      this.reportedProblems = batch.report.problems;
    }
    return { stream: this.id, sequence: this.position, state: JSON.stringify(state), fillsGap };
  }

  status(endpoint: string, isStale = this.isSilent): SourceStatus {
    const { source, seen, lostAtStart } = this.state;
    const { counters, duplicates, records } = this.share;
    const state = this.isDoneAndStored ? 'done' : isStale ? 'stale' : 'live';
    const lostBatches = lostAtStart + missingFrom(seen);
    return {
      endpoint,
      format: 'native',
      probe: source?.probe ?? null,
      site: source?.site ?? null,
      source: source?.name ?? null,
      state,
      lastHeard: this.lastHeard,
      clockSkew: Math.round(this.skew),
      records,
      packets: counters.packets + duplicates.packets,
      bytes: counters.bytes + duplicates.bytes,
      drops: counters.drops,
      cutInspections: counters.cutInspections,
      backlogBytes: this.link?.announcement.backlogBytes ?? 0,
      lostBatches,
      rejected: this.rejected,
      problems: state === 'stale' ? [this.silence()] : this.problems(lostBatches),
    };
  }

  private silence(): string {
    return `nothing heard from the probe for ${Math.round(now() - this.lastHeard)} s`;
  }

  private problems(lostBatches: number): string[] {
    const { skew } = this;
    const problems = [...this.reportedProblems];
    if (skew !== 0)
      problems.push(`the probe's clock is ${Math.abs(Math.round(skew))} s ${skew > 0 ? 'ahead' : 'behind'}`);
    const losses = this.link?.losses() ?? [];
    if (lostBatches > 0 && !this.link?.announcement.droppedBatches) {
      losses.push(`${lostBatches} of the probe's batches never arrived`);
    }
    return [...problems, ...losses];
  }
}
