import { closeSync, existsSync, mkdirSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { isCorruption, moveDatabase } from '../store/sqlite-files.js';

const MAX_OPEN_FILES = 4;
/** A file that gets nothing for this long is closed. */
const IDLE_MS = 15_000;
/** Where SQLite's header holds `user_version`, which `application_id` follows after one more field. */
const VERSION_OFFSET = 60;
const APPLICATION_OFFSET = 68;
const HEADER_BYTES = 72;

export interface FileFormat<Writer> {
  applicationId: number;
  version: number;
  schema: string;
  writerOf(db: Database.Database): Writer;
}

type Marks = Pick<FileFormat<unknown>, 'applicationId' | 'version'>;

/** Tells our files from those that ntopng or a later wiretop left in the same place. */
export function hasFormat(path: string, { applicationId, version }: Marks): boolean {
  if (!existsSync(path)) return false;
  const header = Buffer.alloc(HEADER_BYTES);
  const file = openSync(path, 'r');
  readSync(file, header, 0, HEADER_BYTES, 0);
  closeSync(file);
  return header.readInt32BE(APPLICATION_OFFSET) === applicationId && header.readInt32BE(VERSION_OFFSET) === version;
}

/** The SQLite files of one format that are being written. Writes last once `commit` has been called. */
export class DayFiles<Writer> {
  /** The least recently used first. */
  private readonly files = new Map<string, { db: Database.Database; writer: Writer; usedMs: number }>();

  constructor(
    private readonly format: FileFormat<Writer>,
    private readonly log: Logger,
  ) {}

  isOpen(path: string): boolean {
    return this.files.has(path);
  }

  /** A damaged file is set aside before the error is passed on, so that the next attempt succeeds. */
  write(path: string, change: (writer: Writer) => void): void {
    try {
      const file = this.files.get(path) ?? this.open(path);
      this.files.delete(path);
      this.files.set(path, file);
      file.usedMs = performance.now();
      if (!file.db.inTransaction) file.db.exec('BEGIN');
      change(file.writer);
    } catch (error) {
      if (isCorruption(error)) this.setAside(path, 'is damaged');
      throw error;
    }
  }

  /** Null if there is no such file. */
  read<Result>(path: string, read: (db: Database.Database) => Result): Result | null {
    if (!this.isOpen(path) && !hasFormat(path, this.format)) return null;
    const db = new Database(path, { fileMustExist: true });
    try {
      return read(db);
    } finally {
      db.close();
    }
  }

  commit(): void {
    for (const [path, { db, usedMs }] of this.files) {
      if (db.inTransaction) db.exec('COMMIT');
      if (performance.now() - usedMs > IDLE_MS) this.close(path);
    }
  }

  /** Closing the file folds its write-ahead log into it. */
  finish(path: string): void {
    const db = this.files.get(path)?.db;
    if (db?.inTransaction) db.exec('COMMIT');
    this.close(path);
  }

  /** Drops what is not committed. */
  closeAll(): void {
    for (const path of this.files.keys()) this.close(path);
  }

  private close(path: string): void {
    this.files.get(path)?.db.close();
    this.files.delete(path);
  }

  private open(path: string): { db: Database.Database; writer: Writer; usedMs: number } {
    const { applicationId, version, schema, writerOf } = this.format;
    if (this.files.size >= MAX_OPEN_FILES) this.finish([...this.files.keys()][0]);
    if (existsSync(path) && !hasFormat(path, this.format)) this.setAside(path, 'has another format');
    mkdirSync(dirname(path), { recursive: true });
    const isNew = !existsSync(path);
    const db = new Database(path);
    try {
      // Before the log is turned on, so that the marks are in the file itself.
      const marks = `PRAGMA application_id = ${applicationId}; PRAGMA user_version = ${version};`;
      if (isNew) db.exec(`BEGIN; ${schema} ${marks} COMMIT`);
      // Redis forgets an entry once it is committed here, so a commit must outlast a power cut.
      db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -4096');
      return { db, writer: writerOf(db), usedMs: 0 };
    } catch (error) {
      db.close();
      throw error;
    }
  }

  private setAside(path: string, reason: string): void {
    this.close(path);
    const aside = `${path}.${Date.now()}.old`;
    moveDatabase(path, aside);
    this.log.warn(`${path} ${reason}; it is now ${aside}, and a new file takes its place`);
  }
}
