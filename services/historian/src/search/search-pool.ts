import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { codeOf } from '../../../../libs/runtime/errors.js';
import { workerFile } from '../../../../libs/runtime/install.js';
import type { SearchReply, SearchRequest } from './search-messages.js';

const MAX_WORKERS = 3;
const MAX_WAITING = 64;
/** An idle worker is ended after this long, to give its memory back. */
const RETIRE_MS = 10_000;
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 256, maxYoungGenerationSizeMb: 8 };

/** Runs searches on worker threads, so that none delays the writing of flows. Workers start on demand. */
export class SearchPool {
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly waiting: (() => void)[] = [];
  private readonly running = new Set<Promise<unknown>>();
  private readonly closing = new AbortController();
  private busy = 0;

  async run(request: Omit<SearchRequest, 'cancelled'>, signal: AbortSignal): Promise<unknown> {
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

  /** Lets each search stop between files: ending a thread that is inside SQLite can abort the process. */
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

  private async ask(request: Omit<SearchRequest, 'cancelled'>, signals: AbortSignal[]): Promise<unknown> {
    if (signals.some(({ aborted }) => aborted)) throw new QueryError('unavailable', 'the search was cancelled');
    const cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const cancel = (): void => void Atomics.store(cancelled, 0, 1);
    const worker = this.takeWorker();
    for (const signal of signals) signal.addEventListener('abort', cancel);
    try {
      worker.postMessage({ ...request, cancelled } satisfies SearchRequest);
      const [reply] = (await once(worker, 'message')) as [SearchReply];
      this.idle.set(
        worker,
        setTimeout(() => void this.retire(worker), RETIRE_MS),
      );
      if ('result' in reply) return reply.result;
      if ('fault' in reply) throw new Error(reply.fault);
      throw new QueryError(reply.refusal.code, reply.refusal.message, reply.refusal.column);
    } catch (error) {
      if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new QueryError('too-large', 'the search needs too much memory; narrow its range or its filter');
    } finally {
      for (const signal of signals) signal.removeEventListener('abort', cancel);
    }
  }

  /** The one that worked last, so that the others can retire. */
  private takeWorker(): Worker {
    const worker = [...this.idle.keys()].pop();
    if (!worker) return new Worker(workerFile('history-search'), { resourceLimits: RESOURCE_LIMITS });
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    return worker;
  }

  private retire(worker: Worker): Promise<number> {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    return worker.terminate();
  }
}
