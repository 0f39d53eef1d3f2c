import { accessSync, constants, mkdirSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { codeOf, messageOf, UserError } from './errors.js';

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOTDIR: 'part of the path is a file',
  EEXIST: 'it is a file',
  ENOENT: 'it cannot be made there',
};

/** Makes the data directory if need be, and checks that this process may write in it. */
export function ensureDataDir(path: string): void {
  try {
    // Node's recursive mkdir never returns for a path under /proc.
    if (path.startsWith('/proc/')) throw Object.assign(new Error(), { code: 'EROFS' });
    mkdirSync(path, { recursive: true, mode: 0o750 });
    accessSync(path, constants.W_OK | constants.X_OK);
  } catch (error) {
    const cause = CAUSES[codeOf(error) ?? ''] ?? messageOf(error);
    throw new UserError(`cannot write in the data directory ${path}: ${cause}. Choose another with -d.`, {
      cause: error,
    });
  }
}

export function isInDataDir(dataDir: string, path: string): boolean {
  return (resolve(path) + sep).startsWith(resolve(dataDir) + sep);
}
