import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import type { Options } from '../options/options.js';
import { createLogger, type Logger } from '../runtime/logger.js';
import type { RunningService } from '../runtime/running-service.js';
import { serveStatus } from './status-server.js';
import { stopRequested } from './stop-signal.js';

/** The message that tells a supervisor that a service has started. */
export const STARTED = 'started';

const STOP_LIMIT_MS = 20_000;

export type StartService = (options: Options, log: Logger) => Promise<RunningService>;

/** Runs one service until it is told to stop, and resolves with the exit status. */
export async function runService(name: string, options: Options, start: StartService): Promise<number> {
  process.title = `wiretop ${name}`;
  // On a machine with much memory, V8 would let the heap grow to four times what is alive before collecting it.
  setFlagsFromString('--heap-growing-percent=50');
  // A batch's records outlive one young collection often enough for V8 to start putting all records with the old objects.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const log = createLogger(name, options);
  const stop = stopRequested();
  let service: RunningService | null = null;
  if (options.statusPort.port !== 0) await serveStatus(options.statusPort, () => service);

  // Starting can wait for Redis without end, and must still yield to a signal.
  service = await Promise.race([start(options, log), stop.then(() => null)]);
  if (!service) return 0;
  if (process.connected) process.send?.(STARTED);

  await Promise.race([stop, service.failure ?? stop]);
  const stopped = await Promise.race([service.stop().then(() => true), delay(STOP_LIMIT_MS, false)]);
  if (!stopped) log.error(`did not stop within ${STOP_LIMIT_MS / 1000} s; exiting without waiting further`);
  return stopped ? 0 : 1;
}
