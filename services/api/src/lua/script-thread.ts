import { MessageChannel, Worker } from 'node:worker_threads';
import { codeOf, messageOf } from '../../../../libs/runtime/errors.js';
import { workerFile } from '../../../../libs/runtime/install.js';
import {
  describeLimit,
  type Failure,
  type HostCall,
  type HostReply,
  type Job,
  type LogLine,
  type Outcome,
  type WorkerMessage,
  type WorkerSetup,
} from './protocol.js';
import type { RunSettings } from './run.js';

/** How long past its limit a script may take to stop by itself, which gives a file and line, before it is ended. */
const GRACE_MS = 1000;
/** V8's own limit is a backstop, well above the script's, since reaching it inside one allocation ends the process. */
const HEAP_HEADROOM = 4;
const YOUNG_GENERATION_MIB = 12;

/** A job, and how the api serves it while it runs. */
export interface Assignment {
  job: Job;
  answer(call: HostCall): Promise<unknown>;
  log(line: LogLine): void;
}

/** One worker thread, as the main thread sees it. */
export class ScriptThread {
  ready = false;
  ended = false;
  /** When its present job began or its last one ended, by `performance.now()`. */
  since = performance.now();
  private current: (Assignment & { settle(outcome: Outcome): void }) | undefined;
  private readonly worker: Worker;
  private readonly channel = new MessageChannel();
  private readonly replied = new Int32Array(new SharedArrayBuffer(4));

  /** @param onChange Called when the thread becomes ready, free or ended; with the failure if it could not start. */
  constructor(
    private readonly settings: RunSettings,
    private readonly onChange: (startFailure?: Failure) => void,
  ) {
    const { port1, port2 } = this.channel;
    this.worker = new Worker(workerFile('lua'), {
      workerData: { ...settings, port: port2, replied: this.replied } satisfies WorkerSetup,
      transferList: [port2],
      env: {},
      resourceLimits: {
        maxOldGenerationSizeMb: settings.limits.memoryMiB * HEAP_HEADROOM,
        maxYoungGenerationSizeMb: YOUNG_GENERATION_MIB,
      },
    });
    this.worker.on('message', (message: WorkerMessage) => this.receive(message));
    this.worker.on('error', (error) => void this.end(this.failureOf(error)));
    port1.on('message', (call: HostCall) => void this.serve(call));
  }

  get job(): Job | undefined {
    return this.current?.job;
  }

  run(assignment: Assignment): Promise<Outcome> {
    const { limits } = this.settings;
    const message = `${assignment.job.script}: ${describeLimit('time', limits)}`;
    const timer = setTimeout(() => void this.end({ kind: 'time', message }), limits.seconds * 1000 + GRACE_MS);
    this.since = performance.now();
    return new Promise<Outcome>((settle) => {
      this.current = { ...assignment, settle };
      this.worker.postMessage(assignment.job);
    }).finally(() => clearTimeout(timer));
  }

  async end(failure: Failure = { kind: 'busy', message: 'the api is stopping' }): Promise<void> {
    if (this.ended) return;
    this.ended = true;
    this.channel.port1.close();
    this.finish({ failure });
    this.onChange(this.ready ? undefined : failure);
    await this.worker.terminate();
  }

  private receive(message: WorkerMessage): void {
    if ('log' in message) return this.current?.log(message.log);
    if ('ready' in message) this.ready = true;
    else this.finish(message.outcome);
    if ('worn' in message && message.worn) void this.end();
    else this.onChange();
  }

  private finish(outcome: Outcome): void {
    this.current?.settle(outcome);
    this.current = undefined;
    this.since = performance.now();
  }

  private async serve(call: HostCall): Promise<void> {
    const reply = (message: HostReply): void => this.channel.port1.postMessage(message);
    try {
      reply({ value: await this.current?.answer(call) });
    } catch (error) {
      reply({ error: messageOf(error) });
    }
    Atomics.store(this.replied, 0, 1);
    Atomics.notify(this.replied, 0);
  }

  private failureOf(error: unknown): Failure {
    if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') return { kind: 'error', message: messageOf(error) };
    return { kind: 'memory', message: `${this.job?.script}: ${describeLimit('memory', this.settings.limits)}` };
  }
}
