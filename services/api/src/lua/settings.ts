import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Options } from '../../../../libs/options/options.js';
import { UserError } from '../../../../libs/runtime/errors.js';
import { installPath } from '../../../../libs/runtime/install.js';
import type { RunSettings } from './run.js';

const GUI_DIR = installPath('services', 'gui');

/** As in ntopng, a relative path is tried in the start directory, then in the install directory. */
function overlay(path: string | null, option: string): string | null {
  if (path === null) return null;
  const found = [resolve(path), resolve(GUI_DIR, path)].find((dir) =>
    statSync(dir, { throwIfNoEntry: false })?.isDirectory(),
  );
  if (!found) throw new UserError(`there is no folder ${path}. Check the value of ${option}.`);
  return found;
}

export function settingsOf(options: Options): RunSettings {
  const secrets = [options.usersFile ?? 'ntopng-users.conf', options.tlsCert];
  return {
    dirs: {
      install: GUI_DIR,
      data: resolve(options.dataDir),
      httpdocs: overlay(options.httpdocsDir, '-1'),
      scripts: overlay(options.scriptsDir, '-2'),
      callbacks: overlay(options.callbacksDir, '-3'),
      secrets: secrets.filter((path) => path !== null).map((path) => resolve(path)),
    },
    limits: {
      seconds: options.scriptTimeout,
      memoryMiB: options.scriptMemory,
      outputMiB: options.scriptOutput,
    },
    prefix: options.httpPrefix,
    verbose: options.verbose,
  };
}
