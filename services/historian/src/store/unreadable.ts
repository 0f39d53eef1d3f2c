// Why a history file could not be read, as the text that answers and warnings carry.
import { existsSync } from 'node:fs';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { codeOf, messageOf } from '../../../../libs/runtime/errors.js';
import { isDamage } from './schema.js';

/** The machine's trouble and not the file's: on a full disk, SQLite has no room for the index of a file's log. */
const PASSING_CODES = /^SQLITE_(IOERR|FULL|CANTOPEN|NOMEM)/;
const FOR_NOW = ' (it may be whole; check the disk)';

/** `PATH: REASON` for a failure to read the file, and null for a file that retention has just removed. */
export function describeUnreadable(path: string, error: unknown): string | null {
  const code = codeOf(error) ?? '';
  const isOfFile = isDamage(error) || error instanceof SyntaxError || code.startsWith('SQLITE_');
  if (!isOfFile && existsSync(path)) throw error;
  if (code === 'SQLITE_BUSY') throw new QueryError('unavailable', `another program has locked ${path}`);
  return existsSync(path) ? `${path}: ${messageOf(error)}${PASSING_CODES.test(code) ? FOR_NOW : ''}` : null;
}

/** Whether the file that `describeUnreadable` described will stay unreadable. */
export function isLasting(description: string): boolean {
  return !description.endsWith(FOR_NOW);
}
