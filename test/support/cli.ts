import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installPath } from '../../libs/runtime/install.js';

export { freePort } from './script-checks.js';

export const WIRETOP = installPath('bin/wiretop.js');

/** The folder of public captures, which is not part of the project and may be absent. */
export const CORPUS = process.env.CORPUS_DIR ?? installPath('../shared/captures');

/** A new folder under the test run's own, which is removed when the run ends. */
export function scratchDir() {
  const dir = mkdtempSync(join(process.env.TEST_SCRATCH ?? tmpdir(), 'w'));
  chmodSync(dir, 0o755);
  return dir;
}

/** Starts the built command line. `prefix` is a command to run it under, such as `ip netns exec NAME`. */
export function startWiretop(args, { env = {}, prefix = [], ...options } = {}) {
  const [program, ...rest] = [...prefix, process.execPath, WIRETOP, ...args.map(String)];
  const child = spawn(program, rest, { env: { ...process.env, ...env }, ...options });
  const run = {
    child,
    stdout: '',
    stderr: '',
    exited: once(child, 'close').then(([status]) => status),
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return run.exited;
    },
  };
  child.stdout?.setEncoding('utf8').on('data', (text) => (run.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (run.stderr += text));
  return run;
}

/** Runs the built command line to its end. */
export async function runWiretop(args, { input, ...options } = {}) {
  const run = startWiretop(args, options);
  run.child.stdin.on('error', () => {}).end(input);
  const status = await run.exited;
  return { status, stdout: run.stdout, stderr: run.stderr };
}
