import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite, { type Database, type Statement } from 'better-sqlite3';
import { LocalNetworks } from '../../../../../libs/net/local-networks.js';
import type { IntakeEntry } from '../../intake/consumers.js';
import { Catalogue } from './catalogue.js';
import { prepareForWriting } from './schema.js';
import { Tally, type HostPreferences } from './tally.js';
import { TallyWriter } from './tally-writer.js';

export interface FileSettings {
  maxHosts: number;
  /** Called each time that traffic finds no room for a series of its own. */
  onRefusal(): void;
}

/** One interface's series, open for writing. What it accepts stays in memory until `commit`; closing drops that. */
export class SeriesFile {
  readonly db: Database;
  private readonly writer: TallyWriter;
  private readonly findEntry: Statement;
  private catalogue: Catalogue;
  private tally: Tally;
  private networks = { text: '', table: new LocalNetworks([]) };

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
      this.catalogue = this.readCatalogue();
      this.tally = new Tally(this.catalogue);
    } catch (error) {
      this.db.close();
      throw error;
    }
  }

  get hosts(): number {
    return this.catalogue.hosts;
  }

  get fullness(): number {
    return this.catalogue.fullness;
  }

  /** Ids are looked up rather than compared, since a Redis that lost its data may give lower ones. */
  accept(entry: IntakeEntry, preferences: HostPreferences): void {
    if (entry.kind === 'timelines' || this.findEntry.get(entry.id)) return;
    this.tally.entryIds.push(entry.id);
    if (entry.kind === 'talkers') return this.tally.addTalkers(entry.talkers);
    const text = JSON.stringify(entry.localNetworks);
    if (text !== this.networks.text) this.networks = { text, table: new LocalNetworks(entry.localNetworks) };
    this.tally.addSlices(entry.slices, entry.batch.source.type, this.networks.table, preferences);
    this.tally.addReport(entry.batch);
  }

  /** After a failure, what was accepted is still there to commit. */
  commit(now: number): void {
    if (this.tally.entryIds.length === 0) return;
    this.db.transaction(() => {
      this.catalogue.write();
      this.writer.write(this.tally, now);
    })();
    this.catalogue.written();
    this.tally = new Tally(this.catalogue);
  }

  /**
   * Removes the series that `select` names, and those that break them down. Their points stay until their days expire,
   * and count as "other". Returns how many it named.
   */
  removeSeries(select: string, parameters: number[], now: number): number {
    this.commit(now);
    const ids = this.db
      .prepare<number[], number>(select)
      .pluck()
      .all(...parameters);
    if (ids.length === 0) return 0;
    const named = 'IN (SELECT value FROM json_each(@ids))';
    this.db.prepare(`DELETE FROM series WHERE id ${named} OR host ${named}`).run({ ids: JSON.stringify(ids) });
    this.catalogue = this.readCatalogue();
    this.tally = new Tally(this.catalogue);
    return ids.length;
  }

  close(): void {
    this.db.close();
  }

  private readCatalogue(): Catalogue {
    return new Catalogue(this.db, this.settings.maxHosts, this.settings.onRefusal);
  }
}
