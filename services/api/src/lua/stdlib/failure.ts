import { constants } from 'node:os';
import { codeOf } from '../../../../../libs/runtime/errors.js';
import { runOf } from '../run.js';
import { AccessDenied } from '../sandbox/files.js';
import { push } from '../vm/stack.js';
import type { State } from '../vm/types.js';

const REASONS: Record<string, string> = {
  EACCES: 'Permission denied',
  EBADF: 'Bad file descriptor',
  EISDIR: 'Is a directory',
  ENOENT: 'No such file or directory',
  ENOSPC: 'No space left on device',
  ENOTDIR: 'Not a directory',
  ENOTEMPTY: 'Directory not empty',
};

/** Lua's convention for what may fail: the results, or nil, a message and an error number. */
export function orFailure(L: State, attempt: () => number, path?: string): number {
  try {
    return attempt();
  } catch (error) {
    // Lua's own errors travel as objects that are no Error.
    if (!(error instanceof Error) || runOf(L).budget.exceeded) throw error;
    const code = error instanceof AccessDenied ? 'EACCES' : (codeOf(error) ?? '');
    const reason = error instanceof AccessDenied ? undefined : REASONS[code];
    const message = reason === undefined ? error.message : path === undefined ? reason : `${path}: ${reason}`;
    return push(L, null, message, (constants.errno as Record<string, number>)[code]);
  }
}
