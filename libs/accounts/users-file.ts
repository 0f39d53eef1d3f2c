import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { KEY_PREFIX } from '../redis/connection.js';
import { codeOf, messageOf, UserError } from '../runtime/errors.js';
import { decodeUserText } from '../text/user-file.js';
import type { Accounts } from './accounts.js';
import { digest } from './digest.js';
import { HeldFile } from './held-file.js';
import { ADMIN, USER_FIELDS } from './user.js';
import { entryKey, parseUsersFile, splitEntryKey, updateUsersFile, type UserEntries } from './users-file-format.js';

const DEFAULT_NAME = 'ntopng-users.conf';
const LOCK = `${KEY_PREFIX}users-file-lock`;
const LOCK_MS = 5000;
/** A changed file must read the same after this long, lest half of a save be taken for removed users. */
const SETTLE_MS = 100;

/** Digests of the entries as they stood after the last merge, which is how an edit is told from a stale line. */
type Baseline = Record<string, string>;
const baselineKey = (path: string): string => `${KEY_PREFIX}users-file:${path}`;

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOENT: 'it does not exist and cannot be made',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
};
const causeOf = (error: unknown): string => CAUSES[codeOf(error) ?? ''] ?? messageOf(error);

/** ntopng's default counts only if it is ours or root's: the start directory may be one that anyone can write in. */
function defaultPath(): string | null {
  try {
    return [0, process.getuid?.()].includes(statSync(DEFAULT_NAME).uid) ? DEFAULT_NAME : null;
  } catch {
    return null;
  }
}

/** Keeps the `-u` file and the accounts in Redis in step. What changed on either side goes to the other. */
export class UsersFile {
  private writeProblem: string | null = null;
  private encodingProblem: string | null = null;
  private readonly file: HeldFile;
  private settledText: string;
  private merged: { text: string; revision: string | null } | null = null;

  /** Opens and checks the file, so do this before giving up root. */
  static open(option: string | null): UsersFile | null {
    const path = option ?? defaultPath();
    return path === null ? null : new UsersFile(resolve(path));
  }

  private constructor(readonly path: string) {
    this.file = this.reading(() => new HeldFile(path));
    this.settledText = this.text();
    parseUsersFile(path, this.settledText);
  }

  /** Cheap when neither side has changed. Throws a UserError, and changes nothing, if the file is unreadable or wrong. */
  async merge(redis: Redis, accounts: Accounts): Promise<void> {
    const [text, revision] = [await this.settled(), await accounts.users.revision()];
    if (this.merged?.text === text && this.merged.revision === revision && revision !== null) {
      // Only the write is tried again, in case the permissions have been mended.
      if (!this.writeProblem || !this.tryWrite(null)) return;
    }
    while (!(await redis.set(LOCK, '1', 'PX', LOCK_MS, 'NX'))) await delay(SETTLE_MS);
    try {
      await this.mergeNow(redis, accounts);
    } finally {
      await redis.del(LOCK);
    }
  }

  /** What the user should know although the merge went through: a failed write, or a guessed encoding. */
  get problem(): string | null {
    return this.writeProblem ?? this.encodingProblem;
  }

  close(): void {
    this.file.close();
  }

  private async mergeNow(redis: Redis, accounts: Accounts): Promise<void> {
    const before = await this.settled();
    const entries = parseUsersFile(this.path, before);
    const baseline = JSON.parse((await redis.get(baselineKey(this.path))) ?? '{}') as Baseline;
    // An empty file is a new one, not an order to remove everyone.
    if (entries.size > 0) await applyEdits(accounts, entries, baseline);

    const revision = await accounts.users.revision();
    const wanted = updateUsersFile(this.path, before, await storedEntries(accounts, entries));
    if (wanted === before) this.writeProblem = null;
    // An edit made meanwhile is left for the next merge.
    const text = wanted !== before && this.text() === before && this.tryWrite(wanted) ? wanted : before;
    const digests = [...parseUsersFile(this.path, text)].map(([key, value]) => [key, digest(value)]);
    await redis.set(baselineKey(this.path), JSON.stringify(Object.fromEntries(digests)));
    this.merged = { text, revision };
  }

  /** Null only finds out whether the file can be written. */
  private tryWrite(text: string | null): boolean {
    try {
      if (text === null) this.file.reopenForWriting();
      else this.file.write(text);
      this.settledText = text ?? this.settledText;
      this.writeProblem = null;
    } catch (error) {
      this.writeProblem =
        `cannot write the users file ${this.path}: ${causeOf(error)}. Changes to accounts hold, but only in Redis. ` +
        'Let the account of -U write the file.';
    }
    return this.writeProblem === null;
  }

  private async settled(): Promise<string> {
    for (let text = this.text(); text !== this.settledText; text = this.text()) {
      this.settledText = text;
      await delay(SETTLE_MS);
    }
    return this.settledText;
  }

  private text(): string {
    const bytes = this.reading(() => this.file.read());
    const isUnicode = isUtf8(bytes) || bytes.includes(0);
    this.encodingProblem = isUnicode
      ? null
      : `the users file ${this.path} is not UTF-8, so it is read as Windows-1252. Check its names, and save it as UTF-8.`;
    return decodeUserText(bytes);
  }

  private reading<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      const remedy = 'Check the value of -u, and that the account of -U may read and write the file.';
      throw new UserError(`cannot read the users file ${this.path}: ${causeOf(error)}. ${remedy}`, { cause: error });
    }
  }
}

const namesIn = (keys: Iterable<string>): string[] => [...new Set([...keys].map((key) => splitEntryKey(key)[0]))];

/** Each user's edits are made in one step, so that nobody has a password for a moment without their networks. */
async function applyEdits(accounts: Accounts, entries: UserEntries, baseline: Baseline): Promise<void> {
  for (const name of namesIn([...entries.keys(), ...Object.keys(baseline)])) {
    const edits = USER_FIELDS.flatMap((field) => {
      const value = entries.get(entryKey(name, field));
      const isEdited = (value && digest(value)) !== baseline[entryKey(name, field)];
      return isEdited && (value || name !== ADMIN || field !== 'password') ? [[field, value ?? '']] : [];
    });
    if (edits.length === 0) continue;
    const { password } = await accounts.users.update(name, (fields) => ({ ...fields, ...Object.fromEntries(edits) }));
    if (!password) await accounts.revokeAccess(name);
  }
}

async function storedEntries({ users }: Accounts, inFile: UserEntries): Promise<UserEntries> {
  const names = [...new Set([...namesIn(inFile.keys()), ...(await users.names())])];
  const stored = await Promise.all(names.map((name) => users.fields(name)));
  return new Map(
    names.flatMap((name, index) =>
      USER_FIELDS.flatMap((field) =>
        stored[index][field] ? [[entryKey(name, field), stored[index][field]] as const] : [],
      ),
    ),
  );
}
