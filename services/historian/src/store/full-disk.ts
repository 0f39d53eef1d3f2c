import { statfsSync } from 'node:fs';
import { messageOf } from '../../../../libs/runtime/errors.js';

/** A write that failed gives back what it had taken, so a full disk is seldom at exactly nothing. */
const FULL_BELOW_BYTES = 2 ** 20;

export function isDiskFull(folder: string): boolean {
  try {
    const { bavail, blocks, bsize } = statfsSync(folder);
    return blocks > 0 && bavail * bsize < FULL_BELOW_BYTES;
  } catch {
    return false;
  }
}

/** SQLite says only "disk I/O error" when it has no room to open a file's log. */
export function describeFailure(error: unknown, dataDir: string): string {
  return isDiskFull(dataDir) ? `the disk of ${dataDir} is full (${messageOf(error)})` : messageOf(error);
}
