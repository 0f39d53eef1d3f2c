import type { ChildProcess } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from '../runtime/logger.js';

const FIRST_RETRY_MS = 100;
const LAST_RETRY_MS = 10_000;
/** A process that ran for this long is restarted at once again. */
const HEALTHY_MS = 5000;
/** A service gives up on its own a little sooner. */
const STOP_LIMIT_MS = 25_000;

/** A process ended before it had started. It has said why on standard error. */
export class StartFailure extends Error {
  constructor(readonly status: number) {
    super(`exit status ${status}`);
  }
}

export interface ProcessPlan {
  name: string;
  spawn(): ChildProcess;
  /** Resolves once the process does its job. `ended` aborts when it exits. */
  started(child: ChildProcess, ended: AbortSignal): Promise<unknown>;
  restarts: boolean;
}

/** Keeps one child process running. */
export class RestartingProcess {
  private child: ChildProcess | null = null;
  private exit: Promise<number | string> = Promise.resolve(0);
  private readonly stopping = new AbortController();

  constructor(
    private readonly plan: ProcessPlan,
    private readonly log: Logger,
  ) {}

  async start(): Promise<void> {
    const ended = new AbortController();
    const child = this.launch();
    void this.exit.then(() => ended.abort());
    try {
      await this.plan.started(child, ended.signal);
    } catch (error) {
      if (!ended.signal.aborted) throw error;
      const status = await this.exit;
      throw new StartFailure(typeof status === 'number' && status !== 0 ? status : 1);
    }
    void this.watch();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.child?.kill('SIGTERM');
    const impatience = setTimeout(() => this.child?.kill('SIGKILL'), STOP_LIMIT_MS);
    await this.exit;
    clearTimeout(impatience);
  }

  private launch(): ChildProcess {
    const child = (this.child = this.plan.spawn());
    this.exit = new Promise((resolve) => {
      child.on('exit', (status, signal) => resolve(signal ?? status ?? 1));
      child.on('error', (error) => child.pid === undefined && resolve(error.message));
    });
    return child;
  }

  private async watch(): Promise<void> {
    const { signal } = this.stopping;
    for (let pause = FIRST_RETRY_MS; ; pause = Math.min(2 * pause, LAST_RETRY_MS)) {
      const since = performance.now();
      const status = await this.exit;
      if (signal.aborted) return;
      this.log.error(`${this.plan.name} ended (${status})${this.plan.restarts ? '; starting it again' : ''}`);
      if (performance.now() - since > HEALTHY_MS) pause = FIRST_RETRY_MS;
      if (!this.plan.restarts || !(await delay(pause, true, { signal }).catch(() => false))) return;
      this.launch();
    }
  }
}
