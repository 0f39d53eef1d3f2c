import { Worker, type ResourceLimits } from 'node:worker_threads';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import type { QueryOf, ResultOf } from '../../../../libs/rpc/messages.js';
import { workerFile } from '../../../../libs/runtime/install.js';
import type { Call, Outcome, Reply } from './messages.js';

/** A worker whose file hands `Methods` to `serveCalls`. Once it has ended, every call fails. */
export class Thread<Methods> {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (outcome: Outcome) => void>();
  private lastId = 0;
  private fault: Error | null = null;

  constructor(name: string, resourceLimits: ResourceLimits, workerData?: unknown) {
    this.worker = new Worker(workerFile(name), { resourceLimits, workerData });
    this.worker.on('message', (reply: Reply) => this.waiting.get(reply.id)?.(reply));
    this.worker.on('error', (error: Error) => this.fail(error));
    this.worker.on('exit', () => this.fail(new Error(`the thread ${name} has ended`)));
  }

  get isAlive(): boolean {
    return this.fault === null;
  }

  /** The buffers in `moved` are handed over rather than copied. */
  async call<Name extends keyof Methods & string>(
    method: Name,
    query: QueryOf<Methods[Name]>,
    moved: ArrayBuffer[] = [],
  ): Promise<ResultOf<Methods[Name]>> {
    if (this.fault) throw this.fault;
    const id = ++this.lastId;
    this.worker.postMessage({ id, method, query } satisfies Call, moved);
    const outcome = await new Promise<Outcome>((resolve) => this.waiting.set(id, resolve));
    this.waiting.delete(id);
    if ('result' in outcome) return outcome.result as ResultOf<Methods[Name]>;
    if ('fault' in outcome) throw outcome.fault;
    throw new QueryError(outcome.refusal.code, outcome.refusal.message, outcome.refusal.column);
  }

  /** Let the calls return first: ending a thread that is inside SQLite can abort the process. */
  async end(): Promise<void> {
    await this.worker.terminate();
  }

  private fail(error: Error): void {
    const fault = (this.fault ??= error);
    for (const settle of this.waiting.values()) settle({ fault });
  }
}
