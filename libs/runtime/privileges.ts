import { execFileSync } from 'node:child_process';
import { UserError } from './errors.js';

export interface PrivilegeOptions {
  user: string;
  dontChangeUser: boolean;
}

export interface Account {
  uid: number;
  gid: number;
}

/** The account that `-U` asks for, or null if this process is to stay as it is. */
export function accountToAdopt({ user, dontChangeUser }: PrivilegeOptions): Account | null {
  if (dontChangeUser || process.getuid?.() !== 0) return null;
  const idOf = (which: string): number => Number(execFileSync('id', [which, '--', user], { stdio: 'pipe' }));
  try {
    return { uid: idOf('-u'), gid: idOf('-g') };
  } catch (error) {
    throw new UserError(`there is no user "${user}". Name an existing account with -U, or keep root with -s.`, {
      cause: error,
    });
  }
}

/** Gives up root for good, in every thread. Call it once all that needs root is open. */
export function dropPrivileges(options: PrivilegeOptions): void {
  const account = accountToAdopt(options);
  if (!account) return;
  process.setgroups?.([account.gid]);
  process.setgid?.(account.gid);
  process.setuid?.(account.uid);
}
