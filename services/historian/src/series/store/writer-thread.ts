import type { HistoryEntry } from '../../../../../libs/redis/history-stream.js';
import type { IntakeConsumer } from '../../intake/consumers.js';
import { Thread } from '../../threads/thread.js';
import type { Removed, RetentionLimits } from './retention.js';
import type { HostPreferences } from './tally.js';

/** With less, the records of an entry outlive the young generation, and collecting costs far more. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 24 };

export interface WriterSettings extends RetentionLimits {
  dataDir: string;
  maxHosts: number;
}

export interface WriterStatus {
  /** How often traffic found no room for a series of its own. */
  refusals: number;
  /** Where damaged files were moved. */
  setAside: string[];
}

export interface SeriesWriter {
  accept(query: { entry: Omit<HistoryEntry, 'body'>; body: ArrayBuffer; preferences?: HostPreferences }): void;
  commit(query: null): WriterStatus;
  rollback(query: null): void;
  /** `failure` is that of the last interface that had one. */
  retain(query: null): Promise<Removed & { failure: string | null }>;
  stopRetaining(query: null): void;
}

/** If such a call loses anything but an undecodable entry, the next commit fails too. */
const reportedByCommit = (): void => {};

/**
 * Writes the series on a thread of their own, beside the flows. The thread decodes each entry again, which costs far
 * less than cloning the records would.
 */
export class WriterThread implements IntakeConsumer<HistoryEntry> {
  preferences: HostPreferences | undefined;
  status: WriterStatus = { refusals: 0, setAside: [] };
  private thread: Thread<SeriesWriter>;

  constructor(private readonly settings: WriterSettings) {
    this.thread = this.start();
  }

  accept({ body: shared, ...entry }: HistoryEntry): void {
    if (entry.kind === 'timelines') return;
    const body = new Uint8Array(shared).buffer;
    this.thread.call('accept', { entry, body, preferences: this.preferences }, [body]).catch(reportedByCommit);
  }

  async commit(): Promise<void> {
    this.status = await this.thread.call('commit', null);
  }

  /** Only here is a thread replaced, so that no commit can pass over entries that ended with one. */
  rollback(): void {
    if (this.thread.isAlive) this.thread.call('rollback', null).catch(reportedByCommit);
    else this.thread = this.start();
  }

  retain(stopping: AbortSignal): ReturnType<SeriesWriter['retain']> {
    const stop = (): void => void this.thread.call('stopRetaining', null).catch(reportedByCommit);
    stopping.addEventListener('abort', stop);
    return this.thread.call('retain', null).finally(() => stopping.removeEventListener('abort', stop));
  }

  /** Drops what is not committed. */
  async close(): Promise<void> {
    if (this.thread.isAlive) await this.thread.call('rollback', null);
    await this.thread.end();
  }

  private start(): Thread<SeriesWriter> {
    return new Thread('series-writer', RESOURCE_LIMITS, this.settings);
  }
}
