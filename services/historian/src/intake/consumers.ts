import type { TimelineData } from '../../../../libs/contracts/activity-queries.js';
import type { Batch } from '../../../../libs/flow/batch.js';
import type { EntryHeader, HistoryEntry, MinuteTalkers } from '../../../../libs/redis/history-stream.js';
import type { SlicesByPeriod } from '../store/split.js';

/** An entry of the history stream, decoded. Consumers share it, so none may change it. */
export type IntakeEntry = Omit<EntryHeader, 'kind'> & {
  /** Redis' entry id, `milliseconds-count`. Entries come in order of id. */
  id: string;
} & (
    | { kind: 'batch'; batch: Batch; slices: SlicesByPeriod }
    | { kind: 'talkers'; talkers: MinuteTalkers }
    | { kind: 'timelines'; timelines: TimelineData[] }
  );

/**
 * Stores what the collectors send. In each round a consumer accepts some entries and then commits; only then does Redis
 * forget them. If any step of any consumer throws, all are rolled back and the round's entries come again. They also
 * come again after a crash, even if they were committed, so a consumer must commit which ids it has seen.
 */
export interface IntakeConsumer<Entry = IntakeEntry> {
  accept(entry: Entry): void;
  /** Makes all that was accepted durable. Called about once a second even if nothing came. */
  commit(): void | Promise<void>;
  /** Drops what was accepted since the last commit. */
  rollback(): void;
}

/** Inject this and register in a constructor or in `onModuleInit`: intake starts in `onApplicationBootstrap`. */
export class IntakeConsumers {
  readonly local: IntakeConsumer[] = [];
  /** These decode for themselves on other threads, and drop what they cannot decode. */
  readonly threads: IntakeConsumer<HistoryEntry>[] = [];

  register(consumer: IntakeConsumer): void {
    this.local.push(consumer);
  }

  registerThread(consumer: IntakeConsumer<HistoryEntry>): void {
    this.threads.push(consumer);
  }
}
