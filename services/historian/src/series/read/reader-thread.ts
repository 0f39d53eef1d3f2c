import { Worker } from 'node:worker_threads';
import { QueryError, type QueryErrorCode } from '../../../../../libs/contracts/query-error.js';
import { workerFile } from '../../../../../libs/runtime/install.js';
import type { Question } from './answer.js';

const MAX_RUNNING = 64;
/** An idle thread is ended after this long, to give its memory back. */
const RETIRE_MS = 60_000;

/** Without a question, it cancels the one with this id. */
export interface ToReader {
  id: number;
  question?: Question;
}

export type FromReader = { id: number } & ({ result: unknown } | { error: { code: QueryErrorCode; message: string } });

/** Runs queries off the writer's thread. They take turns in one worker, so a long report holds up no chart. */
export class ReaderThread {
  private worker: Worker | null = null;
  private readonly running = new Map<number, { reply: Promise<FromReader>; settle(reply: FromReader): void }>();
  private retirement: NodeJS.Timeout | undefined;
  private lastId = 0;

  async ask(question: Question, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    if (this.running.size >= MAX_RUNNING)
      throw new QueryError('unavailable', 'too many reports are running; try again');
    clearTimeout(this.retirement);
    const id = ++this.lastId;
    let settle!: (reply: FromReader) => void;
    const reply = new Promise<FromReader>((resolve) => (settle = resolve));
    this.running.set(id, { reply, settle });
    (this.worker ??= this.start()).postMessage({ id, question } satisfies ToReader);
    signal.addEventListener('abort', () => this.cancel(id), { once: true });
    const answer = await reply;
    this.running.delete(id);
    if (this.running.size === 0) this.retirement = setTimeout(() => void this.retire(), RETIRE_MS).unref();
    if ('error' in answer) throw new QueryError(answer.error.code, answer.error.message);
    return answer.result;
  }

  /** Waits for the queries to stop first: ending a thread that is inside SQLite can abort the process. */
  async close(): Promise<void> {
    while (this.running.size > 0) {
      for (const id of this.running.keys()) this.cancel(id);
      await Promise.all([...this.running.values()].map(({ reply }) => reply));
    }
    await this.retire();
  }

  private start(): Worker {
    const worker = new Worker(workerFile('series-reader'), { resourceLimits: { maxYoungGenerationSizeMb: 8 } });
    worker.on('message', (reply: FromReader) => this.running.get(reply.id)?.settle(reply));
    worker.on('error', ({ message }) => {
      this.worker = null;
      for (const [id, { settle }] of this.running) settle({ id, error: { code: 'internal', message } });
    });
    return worker;
  }

  private cancel(id: number): void {
    this.worker?.postMessage({ id } satisfies ToReader);
  }

  private async retire(): Promise<void> {
    const { worker } = this;
    this.worker = null;
    await worker?.terminate();
  }
}
