import { existsSync, renameSync, rmSync } from 'node:fs';
import { codeOf } from '../../../../libs/runtime/errors.js';

// A database is its file and what SQLite keeps beside it, so they go and move together.

/** The file itself comes last: a log that is left behind would be applied to the next file of that name. */
const SUFFIXES = ['-shm', '-wal', '-journal', ''];

export function removeSidecars(path: string): void {
  for (const suffix of SUFFIXES) if (suffix) rmSync(path + suffix, { force: true });
}

export function removeDatabase(path: string): void {
  removeSidecars(path);
  rmSync(path, { force: true });
}

export function moveDatabase(path: string, target: string): void {
  for (const suffix of SUFFIXES) if (existsSync(path + suffix)) renameSync(path + suffix, target + suffix);
}

export function isCorruption(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? '');
}
