import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  lchownSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { defaultOptions, type Options } from '../options/options.js';
import { ensureDataDir } from '../runtime/data-dir.js';
import { UserError } from '../runtime/errors.js';
import { installPath } from '../runtime/install.js';
import { accountToAdopt, type Account } from '../runtime/privileges.js';
import { redisDir, socketDir } from './run-paths.js';

/** Marks a directory as wiretop's own, so that it may change owners in it, and holds the uid of the last run. */
const MARKER = '.wiretop-owner';

export interface Ownership {
  /** The account that the services adopt, or null if they stay as they are. */
  account: Account | null;
  /** Why they stay root although `-s` was not given. */
  warning: string | null;
}

/** Replaces a file without following a link that the directory's owner may have put there. */
export function replaceFile(path: string, text: string): void {
  rmSync(path, { force: true });
  writeFileSync(path, text, { flag: 'wx' });
}

/** Never touches a directory that held something else first, such as /tmp. */
function handOver(dataDir: string, { uid, gid }: Account): void {
  const marker = join(dataDir, MARKER);
  const lastOwner = existsSync(marker) ? readFileSync(marker, 'utf8') : null;
  const isOurs = lastOwner !== null || readdirSync(dataDir).every((name) => /^(wiretop\.log|lost\+found)$/.test(name));
  if (!isOurs || lastOwner === String(uid)) return;
  replaceFile(marker, String(uid));
  if (process.getuid?.() === 0 && uid !== 0) execFileSync('chown', ['-R', '-h', `${uid}:${gid}`, `${dataDir}/.`]);
}

const ownAccount = (): Account => ({ uid: process.getuid?.() ?? 0, gid: process.getgid?.() ?? 0 });

/** For a command that writes there before the first start, which would otherwise take the directory for somebody else's. */
export function markDataDir(dataDir: string): void {
  ensureDataDir(dataDir);
  if (!existsSync(join(dataDir, MARKER))) handOver(dataDir, ownAccount());
}

/** Gives the history that root has written to the data directory's owner, whose historian must add to it and prune it. */
export function handOverHistory(dataDir: string): void {
  const { uid, gid } = statSync(dataDir);
  if (ownAccount().uid !== 0 || uid === 0) return;
  const folders = readdirSync(dataDir).filter((name) => /^\d+$/.test(name));
  // Its status is of no use: a running historian may remove a file meanwhile.
  if (folders.length > 0) spawnSync('chown', ['-R', '-h', `${uid}:${gid}`, ...folders], { cwd: dataDir });
}

function firstUnreachable(options: Options, account: Account): string | undefined {
  const readable = [installPath('package.json'), options.scriptsDir, options.httpdocsDir, options.callbacksDir];
  const needs = [
    ['-w', options.dataDir],
    ...readable.flatMap((path) => (path && existsSync(path) ? [['-r', path]] : [])),
    ...(options.redis?.path && existsSync(options.redis.path) ? [['-w', options.redis.path]] : []),
  ];
  return needs.find((test) => spawnSync('test', test, account).status !== 0)?.[1];
}

function makePrivateDir(path: string, account: Account | null): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  const stats = lstatSync(path);
  const trusted = [process.getuid?.(), account?.uid, lstatSync(join(path, '..')).uid];
  if (!stats.isDirectory() || !trusted.includes(stats.uid)) {
    throw new UserError(`${path} belongs to another account. Remove it, or choose another data directory with -d.`);
  }
  if (account) lchownSync(path, account.uid, account.gid);
}

/** Makes the data directory and gives it to the account that the services will run as. */
export function prepareDataDir(options: Options): Ownership {
  const { dataDir, user } = options;
  ensureDataDir(dataDir);
  const self = ownAccount();
  const wanted = accountToAdopt(options);
  handOver(dataDir, wanted ?? self);
  const blocked = wanted && firstUnreachable(options, wanted);
  if (blocked && user !== defaultOptions().user) {
    throw new UserError(`the user ${user} cannot use ${blocked}. Grant it access, or keep root with -s.`);
  }
  if (blocked) handOver(dataDir, self);
  const account = blocked ? null : wanted;
  for (const dir of [redisDir(dataDir), socketDir(dataDir)]) makePrivateDir(dir, account);
  const warning = blocked ? `staying root, except in live capture: the user ${user} cannot use ${blocked}` : null;
  return { account, warning };
}
