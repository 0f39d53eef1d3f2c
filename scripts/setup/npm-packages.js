import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT, run, say, SetupError, succeedsQuietly } from './project.js';

const COMPILED_MODULES = ['cap', 'better-sqlite3'];
const LOAD_COMPILED_MODULES = "require('cap'); new (require('better-sqlite3'))(':memory:')";

function packagesIn(lockFile) {
  const path = join(ROOT, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

/** npm writes its record of node_modules last, so an interrupted install does not pass. */
function matchesLockFile() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

/** They do not after a change of Node's version, or an install that ran no scripts. */
function compiledModulesLoad() {
  return succeedsQuietly([process.execPath, '-e', LOAD_COMPILED_MODULES]);
}

/** The npm command that node_modules needs, or null. */
export function neededNpmCommand() {
  if (!matchesLockFile()) return ['ci', '--include=dev'];
  return compiledModulesLoad() ? null : ['rebuild', ...COMPILED_MODULES];
}

/** Node's own headers spare node-gyp a download, which a machine behind a package mirror cannot make. */
export function compilerSettings() {
  const prefix = dirname(dirname(process.execPath));
  const useOwnHeaders = !process.env.npm_config_nodedir && existsSync(join(prefix, 'include/node/node.h'));
  return { JOBS: process.env.JOBS ?? 'max', ...(useOwnHeaders && { npm_config_nodedir: prefix }) };
}

export function runNpm(args) {
  const line = `npm ${args.join(' ')}`;
  if (lstatSync(join(ROOT, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw new SetupError(
      `node_modules is out of date, and links to another folder. Run "${line}" there, or unlink it.`,
    );
  }
  say(`installing npm packages with "${line}"; compiling ${COMPILED_MODULES.join(' and ')} can take a few minutes`);
  if (!run(['npm', ...args, '--no-audit', '--no-fund'], compilerSettings())) {
    throw new SetupError(`"${line}" failed. Mend the cause shown above, then run "npm run setup".`);
  }
  if (!compiledModulesLoad()) {
    throw new SetupError(`${COMPILED_MODULES.join(' and ')} were not compiled. Turn off npm's ignore-scripts setting.`);
  }
}
