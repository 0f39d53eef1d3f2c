// Set-up runs before any package is installed, so these files use nothing but Node.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** As wiretop's own, for a fault that the user can mend. */
const EXIT_USER_ERROR = 2;

/** Set-up cannot go on. The message gives the cause, then the remedy. */
export class SetupError extends Error {}

/** On standard error, like all of set-up's output: standard output belongs to wiretop. */
export function say(message) {
  console.error(`wiretop: ${message}`);
}

export function giveUp(message) {
  say(message);
  process.exit(EXIT_USER_ERROR);
}

/** Shows the command's output, and returns whether it succeeded. */
export function run([program, ...args], env = {}) {
  const options = { cwd: ROOT, stdio: ['ignore', 2, 2], env: { ...process.env, ...env } };
  return spawnSync(program, args, options).status === 0;
}

export function succeedsQuietly([program, ...args]) {
  return spawnSync(program, args, { cwd: ROOT, stdio: 'ignore' }).status === 0;
}
