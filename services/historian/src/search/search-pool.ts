import { QueryError } from '../../../../libs/contracts/query-error.js';
import { codeOf } from '../../../../libs/runtime/errors.js';
import { Thread } from '../threads/thread.js';
import type { Searches } from './searches.js';
import type { SearchContext } from './selection.js';

const MAX_WORKERS = 3;
const MAX_WAITING = 64;
/** An idle worker is ended after this long, to give its memory back. */
const RETIRE_MS = 10_000;
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 256, maxYoungGenerationSizeMb: 8 };

interface SearchRequest extends Pick<SearchContext, 'dataDir' | 'labels' | 'groups'> {
  method: keyof Searches;
  query: unknown;
}

export interface SearchWorker {
  /** `cancelled` is shared memory, whose one element becomes 1 to cancel: a worker that is searching reads no messages. */
  search(request: SearchRequest & { cancelled: Int32Array }): unknown;
}

type Worker = Thread<SearchWorker>;

/** Runs searches on worker threads, so that none delays the writing of flows. Workers start on demand. */
export class SearchPool {
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly waiting: (() => void)[] = [];
  private readonly running = new Set<Promise<unknown>>();
  private readonly closing = new AbortController();
  private busy = 0;

  async run(request: SearchRequest, signal: AbortSignal): Promise<unknown> {
    await this.takeTurn();
    const reply = this.ask(request, [signal, this.closing.signal]);
    this.running.add(reply);
    try {
      return await reply;
    } finally {
      this.running.delete(reply);
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  /** Lets each search stop between files. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.running);
    await Promise.all([...this.idle.keys()].map((worker) => this.retire(worker)));
  }

  private async takeTurn(): Promise<void> {
    if (this.busy < MAX_WORKERS) this.busy++;
    else if (this.waiting.length < MAX_WAITING) await new Promise<void>((resolve) => this.waiting.push(resolve));
    else throw new QueryError('unavailable', 'too many searches are waiting; try again shortly');
  }

  private async ask(request: SearchRequest, signals: AbortSignal[]): Promise<unknown> {
    if (signals.some(({ aborted }) => aborted)) throw new QueryError('unavailable', 'the search was cancelled');
    const cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const cancel = (): void => void Atomics.store(cancelled, 0, 1);
    const worker = this.takeWorker();
    for (const signal of signals) signal.addEventListener('abort', cancel);
    try {
      return await worker.call('search', { ...request, cancelled });
    } catch (error) {
      if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new QueryError('too-large', 'the search needs too much memory; narrow its range or its filter');
    } finally {
      for (const signal of signals) signal.removeEventListener('abort', cancel);
      if (worker.isAlive)
        this.idle.set(
          worker,
          setTimeout(() => void this.retire(worker), RETIRE_MS),
        );
    }
  }

  /** The one that worked last, so that the others can retire. */
  private takeWorker(): Worker {
    const worker = [...this.idle.keys()].pop();
    if (!worker) return new Thread('history-search', RESOURCE_LIMITS);
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    return worker;
  }

  private retire(worker: Worker): Promise<void> {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    return worker.end();
  }
}
