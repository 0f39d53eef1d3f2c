// A thread that runs Lua scripts, one at a time.
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { execute } from './execute.js';
import type { HostCall, HostReply, Job, WorkerMessage, WorkerSetup } from './protocol.js';
import type { HostLink } from './run.js';
import { bytesInUse } from './sandbox/budget.js';

/** A thread that has grown beyond this is replaced, which is the one sure way to give its memory back. */
const WORN_BYTES = 96 << 20;
const MAX_LOG_LINES_PER_RUN = 1000;
const MAX_LOG_LINE_LENGTH = 4000;

const setup = workerData as WorkerSetup;
const send = (message: WorkerMessage): void => parentPort!.postMessage(message);

/** Set while a call is unanswered. Its reply could be taken for the next one's, so the thread is not used again. */
let waiting = false;
let logLines = 0;

const link: HostLink = {
  call(name, args, timeoutMs) {
    if (!waiting) {
      Atomics.store(setup.replied, 0, 0);
      setup.port.postMessage({ name, args } satisfies HostCall);
      waiting = true;
    }
    if (Atomics.wait(setup.replied, 0, 0, timeoutMs) === 'timed-out') return undefined;
    const reply = receiveMessageOnPort(setup.port)?.message as HostReply | undefined;
    if (!reply) return undefined;
    waiting = false;
    if ('error' in reply) throw new Error(reply.error);
    return reply;
  },
  log({ level, text }) {
    logLines++;
    if (logLines <= MAX_LOG_LINES_PER_RUN) send({ log: { level, text: text.slice(0, MAX_LOG_LINE_LENGTH) } });
  },
};

parentPort!.on('message', (job: Job) => {
  logLines = 0;
  const outcome = execute(job, setup, link);
  const dropped = logLines - MAX_LOG_LINES_PER_RUN;
  if (dropped > 0) send({ log: { level: 'warn', text: `${dropped} more log lines were dropped` } });
  send({ outcome, worn: waiting || bytesInUse() > WORN_BYTES });
});
send({ ready: true });
