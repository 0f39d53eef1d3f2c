import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { markDataDir } from '../libs/launcher/data-owner.js';
import { isInDataDir } from '../libs/runtime/data-dir.js';
import { codeOf, messageOf, UserError } from '../libs/runtime/errors.js';

interface Settings {
  force: boolean;
  dataDir: string;
}

/** Writes a file that only its owner may read, and any `publicText` beside it as `PATH.pub`. */
export function saveSecretFile(path: string, text: string, { force, dataDir }: Settings, publicText?: string): void {
  if (isInDataDir(dataDir, path)) markDataDir(dataDir);
  try {
    mkdirSync(dirname(path), { recursive: true });
    // A new file, because an old one's mode might let others read the key.
    if (force) rmSync(path, { force: true });
    writeFileSync(path, text, { mode: 0o600, flag: 'wx' });
    if (publicText !== undefined) writeFileSync(`${path}.pub`, publicText);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw new UserError(`${path} exists already. Replace it with --force.`);
    throw new UserError(`cannot write ${path}: ${messageOf(error)}. Name another file.`, { cause: error });
  }
}
