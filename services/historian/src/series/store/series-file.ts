import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite, { type Database, type Statement } from 'better-sqlite3';
import type { LocalNetwork } from '../../../../../libs/net/local-networks.js';
import type { IntakeEntry } from '../../intake/consumers.js';
import { LatestNetworks } from '../../intake/latest-networks.js';
import type { SlicesByPeriod } from '../../store/split.js';
import { Catalogue } from './catalogue.js';
import { prepareForWriting } from './schema.js';
import { Tally, type HostPreferences } from './tally.js';
import { TallyWriter } from './tally-writer.js';

export interface FileSettings {
  maxHosts: number;
  /** Called each time that traffic finds no room for a series of its own. */
  onRefusal(): void;
}

/** Flows that `wiretop import` has read. The same flows always have the same id. */
export interface ImportedPiece {
  id: string;
  interfaceId: number;
  localNetworks: readonly LocalNetwork[];
  slices: SlicesByPeriod;
}

/**
 * One interface's series, open for writing. From the first change until `commit` it holds the file's lock, since the
 * historian and an import may both write. Closing drops what is not committed; close it after any failure.
 */
export class SeriesFile {
  readonly db: Database;
  private readonly writer: TallyWriter;
  private readonly findEntry: Statement;
  private readonly noteImport: Statement;
  private readonly dataVersion: Statement;
  private readonly networks = new LatestNetworks();
  /** With the `data_version` at which it was read. */
  private known: { catalogue: Catalogue; version: unknown } | null = null;
  private tally: Tally | null = null;

  constructor(
    path: string,
    private readonly settings: FileSettings,
  ) {
    mkdirSync(dirname(path), { recursive: true, mode: 0o750 });
    this.db = new Sqlite(path);
    try {
      prepareForWriting(this.db);
      this.writer = new TallyWriter(this.db);
      this.findEntry = this.db.prepare('SELECT 1 FROM entries WHERE id = ?');
      this.noteImport = this.db.prepare('INSERT OR IGNORE INTO imports VALUES (?, ?)');
      this.dataVersion = this.db.prepare('PRAGMA data_version').pluck();
    } catch (error) {
      this.db.close();
      throw error;
    }
  }

  get hasUncommitted(): boolean {
    return this.tally !== null;
  }

  get catalogue(): Catalogue {
    // The version changes when another process has written here.
    const version = this.dataVersion.get();
    if (!this.known || this.known.version !== version) {
      this.known = { catalogue: new Catalogue(this.db, this.settings.maxHosts, this.settings.onRefusal), version };
    }
    return this.known.catalogue;
  }

  /** Ids are looked up rather than compared, since a Redis that lost its data may give lower ones. */
  accept(entry: IntakeEntry, preferences: HostPreferences): void {
    if (entry.kind === 'timelines' || this.findEntry.get(entry.id)) return;
    const tally = this.begin();
    tally.entryIds.push(entry.id);
    if (entry.kind === 'talkers') return tally.addTalkers(entry.talkers);
    tally.addSlices(entry.slices, entry.batch.source.type, this.networks.of(entry.localNetworks), preferences);
    tally.addReport(entry.batch);
  }

  /** Leaves out the periods that have had this piece. */
  import({ id, slices, localNetworks }: ImportedPiece, preferences: HostPreferences): void {
    const tally = this.begin();
    const fresh = new Map([...slices].filter(([period]) => this.noteImport.run(period, id).changes > 0));
    tally.addImported(fresh, this.networks.of(localNetworks), preferences);
  }

  commit(now: number): void {
    if (!this.tally) return;
    this.catalogue.write();
    this.writer.write(this.tally, now);
    this.db.exec('COMMIT');
    this.tally = null;
  }

  /**
   * Removes the series that `select` names, and those that break them down. Their points stay until their days expire,
   * and count as "other". Returns how many it named. Commit first.
   */
  removeSeries(select: string, parameters: number[]): number {
    const ids = this.db
      .prepare<number[], number>(select)
      .pluck()
      .all(...parameters);
    if (ids.length === 0) return 0;
    const named = 'IN (SELECT value FROM json_each(@ids))';
    this.db.prepare(`DELETE FROM series WHERE id ${named} OR host ${named}`).run({ ids: JSON.stringify(ids) });
    this.known = null;
    return ids.length;
  }

  close(): void {
    this.db.close();
  }

  private begin(): Tally {
    if (this.tally) return this.tally;
    this.db.exec('BEGIN IMMEDIATE');
    return (this.tally = new Tally(this.catalogue));
  }
}
