import { existsSync, readdirSync, renameSync } from 'node:fs';
import { codeOf } from '../../../../../libs/runtime/errors.js';
import type { IntakeConsumer, IntakeEntry } from '../../intake/consumers.js';
import { seriesPath } from './schema.js';
import { SeriesFile } from './series-file.js';
import type { HostPreferences } from './tally.js';

/** A file that gets nothing for this long is closed, to give back the memory of its catalogue. */
const IDLE_SECONDS = 60;

export interface StoreSettings {
  dataDir: string;
  maxHosts: number;
  /** Wall time in Unix seconds. */
  now(): number;
}

/** The series of all interfaces, as intake and retention write them. */
export class SeriesStore implements IntakeConsumer {
  preferences: HostPreferences = { host_rrd_creation: 1, host_ndpi_rrd_creation: 1 };
  /** How often traffic found no room for a series of its own. */
  refusals = 0;
  /** Where damaged files were moved. */
  readonly setAside: string[] = [];
  private readonly open = new Map<number, { file: SeriesFile; used: number }>();
  /** A file was closed with entries in it that intake takes for accepted. */
  private hasLostEntries = false;

  constructor(readonly settings: StoreSettings) {}

  accept(entry: IntakeEntry): void {
    this.use(entry.interfaceId, (file) => file.accept(entry, this.preferences));
  }

  commit(): void {
    if (this.hasLostEntries) throw new Error('a file of time series was damaged, and has been replaced');
    const now = this.settings.now();
    for (const [id, { file, used }] of this.open) {
      this.guard(id, () => file.commit(now));
      if (now - used > IDLE_SECONDS) this.closeFile(id);
    }
  }

  rollback(): void {
    for (const id of this.open.keys()) this.closeFile(id);
    this.hasLostEntries = false;
  }

  /** The interfaces that have a file. */
  interfaceIds(): number[] {
    const { dataDir } = this.settings;
    const ids = readdirSync(dataDir).flatMap((name) => (/^\d+$/.test(name) ? Number(name) : []));
    return ids.filter((id) => existsSync(seriesPath(dataDir, id)));
  }

  /** The file may be closed once `work` returns. */
  use<Result>(id: number, work: (file: SeriesFile) => Result): Result {
    return this.guard(id, () => {
      const { dataDir, maxHosts, now } = this.settings;
      const file =
        this.open.get(id)?.file ??
        new SeriesFile(seriesPath(dataDir, id), { maxHosts, onRefusal: () => void this.refusals++ });
      this.open.set(id, { file, used: now() });
      return work(file);
    });
  }

  /** Moves a damaged file aside, so that intake's next try starts a new one and the flows behind it are not held up. */
  private guard<Result>(id: number, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!/^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? '')) throw error;
      this.hasLostEntries = true;
      this.closeFile(id);
      const path = seriesPath(this.settings.dataDir, id);
      const aside = `${path}-damaged${this.settings.now()}`;
      for (const suffix of ['-shm', '-wal', ''])
        if (existsSync(path + suffix)) renameSync(path + suffix, aside + suffix);
      this.setAside.push(aside);
      throw error;
    }
  }

  private closeFile(id: number): void {
    this.open.get(id)?.file.close();
    this.open.delete(id);
  }
}
