import { QueryError } from '../../../../../libs/contracts/query-error.js';
import { Thread } from '../../threads/thread.js';
import type { Question } from './answer.js';

const MAX_RUNNING = 64;
/** An idle thread is ended after this long, to give its memory back. */
const RETIRE_MS = 60_000;
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 8 };

export interface SeriesReader {
  answer(query: { id: number; question: Question }): Promise<unknown>;
  cancel(id: number): void;
}

/** Runs queries off the writer's thread. They take turns in one worker, so a long report holds up no chart. */
export class ReaderThread {
  private thread: Thread<SeriesReader> | null = null;
  private readonly running = new Map<number, Promise<unknown>>();
  private retirement: NodeJS.Timeout | undefined;
  private lastId = 0;

  async ask(question: Question, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    if (this.running.size >= MAX_RUNNING)
      throw new QueryError('unavailable', 'too many reports are running; try again');
    clearTimeout(this.retirement);
    if (!this.thread?.isAlive) this.thread = new Thread('series-reader', RESOURCE_LIMITS);
    const id = ++this.lastId;
    const reply = this.thread.call('answer', { id, question });
    this.running.set(id, reply);
    signal.addEventListener('abort', () => this.cancel(id), { once: true });
    try {
      return await reply;
    } finally {
      this.running.delete(id);
      if (this.running.size === 0) this.retirement = setTimeout(() => void this.retire(), RETIRE_MS).unref();
    }
  }

  async close(): Promise<void> {
    while (this.running.size > 0) {
      for (const id of this.running.keys()) this.cancel(id);
      await Promise.allSettled(this.running.values());
    }
    await this.retire();
  }

  private cancel(id: number): void {
    // If the thread has ended, so has the query.
    this.thread?.call('cancel', id).catch(() => {});
  }

  private async retire(): Promise<void> {
    const { thread } = this;
    this.thread = null;
    await thread?.end();
  }
}
