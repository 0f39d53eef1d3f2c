import { fork } from 'node:child_process';
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Options } from '../options/options.js';
import { installPath } from '../runtime/install.js';
import { environmentWithOptions } from './inherited-options.js';

const { O_APPEND, O_CREAT, O_NOFOLLOW, O_RDWR } = constants;
/** The api prints its URL a moment after it has started, once the first user exists; without Redis it never does. */
const URL_WAIT_MS = 10_000;

function readFrom(file: number, start: number): Buffer {
  const bytes = Buffer.alloc(fstatSync(file).size - start);
  readSync(file, bytes, 0, bytes.length, start);
  return bytes;
}

/**
 * Starts the system in the background, logging to the data directory. Waits until it is up or has failed,
 * and repeats what it logged meanwhile, so that the user still sees the URL or the error.
 */
export async function detach(options: Options): Promise<number> {
  const log = openSync(join(options.dataDir, 'wiretop.log'), O_RDWR | O_APPEND | O_CREAT | O_NOFOLLOW, 0o600);
  const start = fstatSync(log).size;
  const child = fork(installPath('bin/wiretop.js'), [], {
    env: environmentWithOptions({ ...options, daemon: false }),
    stdio: ['ignore', log, log, 'ipc'],
    detached: true,
  });
  const status = await new Promise<number>((resolve) => {
    child.on('message', () => resolve(0)).on('exit', (code) => resolve(code || 1));
  });
  const deadline = performance.now() + URL_WAIT_MS;
  while (status === 0 && !readFrom(log, start).includes('://') && performance.now() < deadline) await delay(50);
  (status === 0 ? process.stdout : process.stderr).write(readFrom(log, start));
  closeSync(log);
  return status;
}
