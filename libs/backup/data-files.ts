import { copyFileSync, existsSync, lchownSync, mkdirSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf } from '../runtime/errors.js';

/** Redis is saved through its connection, and the rest belongs to a running process. */
const NOT_DATA = /^(redis|lost\+found|wiretop\.(pid|log)|\.wiretop-owner)$|\.sqlite-(wal|shm|journal)$/;

/** The plain files under a data directory, relative to it. Links are not followed. */
export function dataFiles(root: string, folder = ''): string[] {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (NOT_DATA.test(path)) return [];
    return entry.isDirectory() ? dataFiles(root, path) : entry.isFile() ? [path] : [];
  });
}

/** Retention goes by the time of the last write, so a copy keeps it. */
function keepTimes(from: string, to: string): void {
  const { atime, mtime } = statSync(from);
  utimesSync(to, atime, mtime);
}

/** A consistent copy, even while the historian writes. False if the file is not a sound database. */
function copyDatabase(from: string, to: string): boolean {
  let database: Database.Database | undefined;
  try {
    database = new Database(from, { readonly: true, fileMustExist: true });
    database.prepare('VACUUM INTO ?').run(to);
    return true;
  } catch (error) {
    if (!/^SQLITE_(CORRUPT|NOTADB|CANTOPEN)/.test(codeOf(error) ?? '')) throw error;
    return false;
  } finally {
    database?.close();
  }
}

/** Resolves with the number copied. A damaged database is copied as it is, and named through `warn`. */
export function saveFiles(dataDir: string, target: string, warn: (message: string) => void): number {
  let count = 0;
  for (const path of dataFiles(dataDir)) {
    const [from, to] = [join(dataDir, path), join(target, path)];
    mkdirSync(dirname(to), { recursive: true });
    const isDatabase = path.endsWith('.sqlite');
    const isCopied = isDatabase && copyDatabase(from, to);
    // Retention may have removed it meanwhile.
    if (!existsSync(from)) continue;
    if (!isCopied) copyFileSync(from, to);
    if (!isCopied && isDatabase) warn(`${from} is damaged, and is copied as it is`);
    keepTimes(from, to);
    count++;
  }
  return count;
}

/** Copies files into a data directory, and gives them to its owner. */
export function restoreFiles(source: string, dataDir: string): number {
  const { uid, gid } = statSync(dataDir);
  const paths = dataFiles(source);
  for (const path of paths) {
    const to = join(dataDir, path);
    mkdirSync(dirname(to), { recursive: true });
    // The log of the file that is replaced would be replayed into the new one.
    for (const suffix of ['', '-wal', '-shm']) rmSync(to + suffix, { force: true });
    copyFileSync(join(source, path), to);
    keepTimes(join(source, path), to);
    if (process.getuid?.() !== 0) continue;
    for (let part = path; part !== '.'; part = dirname(part)) lchownSync(join(dataDir, part), uid, gid);
  }
  return paths.length;
}
