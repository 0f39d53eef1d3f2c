import type { Job, LogLine, PageResponse, WorkerSetup } from './protocol.js';
import { Budget } from './sandbox/budget.js';
import { Files } from './sandbox/files.js';
import { Output } from './sandbox/output.js';
import { compileFile, instantiate } from './vm/chunks.js';
import type { State, Value } from './vm/types.js';
import { toLua } from './vm/values.js';

/** The api's main thread, as a worker sees it. */
export interface HostLink {
  /** Blocks until the api answers. Returns undefined if it has not within the time given. */
  call(name: string, args: unknown[], timeoutMs: number): { value: unknown } | undefined;
  log(line: LogLine): void;
}

export type RunSettings = Pick<WorkerSetup, 'dirs' | 'limits' | 'prefix' | 'verbose'>;

/** Not from a WeakMap, whose values outlive the young generation's collections, and the whole state with them. */
export const runOf = (L: State): Run => L.l_G.run as Run;

/** Everything that belongs to one execution of one script. Nothing in it outlives the request. */
export class Run {
  readonly budget: Budget;
  readonly files: Files;
  readonly output: Output;
  readonly globals: Value;
  /** Set by `wiretop.respond`; it then stands in for what was printed. */
  response: PageResponse | undefined;
  /** Set by `os.exit`. */
  exited = false;
  private readonly kept = new Map<unknown, unknown>();
  private readonly cleanups = new Set<() => void>();

  constructor(
    readonly L: State,
    readonly job: Job,
    readonly settings: RunSettings,
    private readonly link: HostLink,
  ) {
    L.l_G.run = this;
    this.budget = new Budget(L, settings.limits);
    this.files = new Files(settings.dirs, job.rights);
    this.output = new Output(this.budget);
    this.globals = toLua(L, {});
  }

  /** Runs a function of host/ in the main thread, with the caller's rights. */
  host<Result>(name: string, ...args: unknown[]): Result {
    for (;;) {
      this.budget.checkTime();
      const reply = this.link.call(name, args, this.budget.millisecondsLeft + 1);
      if (reply) return reply.value as Result;
    }
  }

  log(level: LogLine['level'], text: string): void {
    this.link.log({ level, text });
  }

  /** A value that is made once per run. The function that makes it is also its key. */
  once<Kept>(make: (run: Run) => Kept): Kept {
    if (!this.kept.has(make)) this.kept.set(make, make(this));
    return this.kept.get(make) as Kept;
  }

  /** Has something closed when the run ends, however it ends. */
  atEnd(cleanup: () => void): void {
    this.cleanups.add(cleanup);
  }

  /** A Lua file as a function. */
  loadFile(path: string, environment = this.globals): Value {
    const real = this.files.readable(path);
    return instantiate(this.L, compileFile(real, this.files.nameOf(real)), environment);
  }

  end(): void {
    this.budget.release();
    for (const cleanup of this.cleanups) cleanup();
  }
}
