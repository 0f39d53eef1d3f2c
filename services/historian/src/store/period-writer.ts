import { existsSync, linkSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import { codeOf } from '../../../../libs/runtime/errors.js';
import type { Feed } from '../../../../libs/traffic/flow.js';
import type { PeriodFile } from './layout.js';
import type { Origin } from './origin.js';
import { emptyFile, requireFormat } from './schema.js';
import { SliceWriter } from './slice-writer.js';
import { removeSidecars } from './sqlite-files.js';

/** How long to wait for another process's lock. The wait blocks the thread. */
const BUSY_MS = 1000;
const CACHE_KIB = 2048;

/** Where SQLite's header has the write and the read version, which are 2 in WAL mode. */
const FORMAT_VERSIONS = { offset: 18, bytes: 2, wal: 2 };

/** Changing the mode of an open file takes a transaction of its own, with several syncs. */
function inWalMode(content: Buffer): Buffer {
  const { offset, bytes, wal } = FORMAT_VERSIONS;
  return content.fill(wal, offset, offset + bytes);
}

/** A file appears whole or not at all, so that no reader and no crash can meet one without its tables. */
function createFile(path: string, content: Buffer): void {
  const draft = `${path}.new`;
  mkdirSync(dirname(path), { recursive: true });
  removeSidecars(path);
  rmSync(draft, { force: true });
  try {
    writeFileSync(draft, content, { flush: true });
    // Unlike a rename, a link never replaces a file that an import has just made.
    linkSync(draft, path);
  } catch (error) {
    // Some file systems have no links.
    if (codeOf(error) === 'EPERM' || codeOf(error) === 'ENOTSUP') renameSync(draft, path);
    else if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}

/** One file, open for writing. While open it is in WAL mode, so that readers and the writer never wait for each other. */
export class PeriodWriter {
  private readonly db: Database.Database;
  private readonly noteEntry: Database.Statement<[string]>;
  private readonly dataVersion: Database.Statement<[], number>;
  private slices: SliceWriter | null = null;
  private seenVersion: number | undefined;

  constructor(
    readonly file: PeriodFile,
    private readonly origin: Origin,
    jsonLabels: boolean,
  ) {
    const { path, period } = file;
    const info = { period, interface: origin.name, local_networks: origin.networks.json };
    if (!existsSync(path)) createFile(path, inWalMode(emptyFile(info, jsonLabels)));
    const db = (this.db = new Database(path, { fileMustExist: true, timeout: BUSY_MS }));
    try {
      requireFormat(db);
      db.pragma('journal_mode = WAL');
      // Redis forgets an entry once it is committed here, so a commit must outlast a power cut.
      db.pragma('synchronous = FULL');
      db.pragma(`cache_size = -${CACHE_KIB}`);
      this.noteEntry = db.prepare('INSERT OR IGNORE INTO entries VALUES (?)');
      this.dataVersion = db.prepare<[], number>('PRAGMA data_version').pluck();
    } catch (error) {
      db.close();
      throw error;
    }
  }

  get weight(): number {
    return this.slices?.weight ?? 0;
  }

  /** Returns false, and adds nothing, if the file already holds the input with this id. */
  add(entryId: string, slices: readonly FlowRecord[], feed: Feed): boolean {
    const writer = this.begin();
    if (this.noteEntry.run(entryId).changes === 0) return false;
    for (const slice of slices) writer.add(slice, feed);
    writer.endBatch();
    return true;
  }

  commit(): void {
    if (!this.db.inTransaction) return;
    this.slices?.flush();
    this.db.exec('COMMIT');
  }

  forget(): void {
    this.slices?.forget();
  }

  /** Drops what is not committed, and leaves one plain file that can be copied or read without write permission. */
  close(): void {
    const { db } = this;
    try {
      if (db.inTransaction) db.exec('ROLLBACK');
      db.pragma('busy_timeout = 0');
      db.pragma('journal_mode = DELETE');
    } catch {
      // A reader has the file open, or the disk is full. In WAL mode it is just as valid.
    }
    db.close();
  }

  private begin(): SliceWriter {
    if (!this.db.inTransaction) {
      this.db.exec('BEGIN IMMEDIATE');
      // The version changes when another process, such as an import, has written here.
      const version = this.dataVersion.get();
      if (version !== this.seenVersion) this.slices = null;
      this.seenVersion = version;
    }
    return (this.slices ??= new SliceWriter(this.db, this.file.period, this.origin));
  }
}
