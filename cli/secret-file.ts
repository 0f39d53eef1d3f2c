import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, messageOf, UserError } from '../libs/runtime/errors.js';

/** Writes a file that only its owner may read, and any `publicText` beside it as `PATH.pub`. */
export function saveSecretFile(path: string, text: string, replace: boolean, publicText?: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    // A new file, because an old one's mode might let others read the key.
    if (replace) rmSync(path, { force: true });
    writeFileSync(path, text, { mode: 0o600, flag: 'wx' });
    if (publicText !== undefined) writeFileSync(`${path}.pub`, publicText);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw new UserError(`${path} exists already. Replace it with --force.`);
    throw new UserError(`cannot write ${path}: ${messageOf(error)}. Name another file.`, { cause: error });
  }
}
