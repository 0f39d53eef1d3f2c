import { resolve } from 'node:path';
import type { Options } from '../../../../libs/options/options.js';
import { GUI_DIR, overlayDir } from '../files/document-roots.js';
import type { RunSettings } from './run.js';

export function settingsOf(options: Options): RunSettings {
  const secrets = [options.usersFile ?? 'ntopng-users.conf', options.tlsCert];
  return {
    dirs: {
      install: GUI_DIR,
      data: resolve(options.dataDir),
      httpdocs: overlayDir(options.httpdocsDir, '-1'),
      scripts: overlayDir(options.scriptsDir, '-2'),
      callbacks: overlayDir(options.callbacksDir, '-3'),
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
