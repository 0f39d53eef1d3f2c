import { existsSync } from 'node:fs';
import type { IntakeEntry } from '../../intake/consumers.js';
import { storedInterfaceIds } from '../../store/layout.js';
import { isCorruption, moveDatabase } from '../../store/sqlite-files.js';
import { seriesPath } from './schema.js';
import { SeriesFile, type ImportedPiece } from './series-file.js';
import type { HostPreferences } from './tally.js';

/** A file that gets nothing for this long is closed, to give back the memory of its catalogue. */
const IDLE_SECONDS = 60;

export interface StoreSettings {
  dataDir: string;
  maxHosts: number;
  /** Wall time in Unix seconds. */
  now(): number;
}

/** The series of all interfaces, as intake, retention and imports write them. */
export class SeriesStore {
  preferences: HostPreferences = { host_rrd_creation: 1, host_ndpi_rrd_creation: 1 };
  /** How often traffic found no room for a series of its own. */
  refusals = 0;
  /** Where damaged files were moved. */
  readonly setAside: string[] = [];
  private readonly open = new Map<number, { file: SeriesFile; used: number }>();
  /** What made it drop entries that intake takes for accepted. Nothing is committed until they are rolled back. */
  private loss: { cause: unknown } | null = null;

  constructor(readonly settings: StoreSettings) {}

  /** A failure shows in the next `commit`. */
  accept(entry: IntakeEntry): void {
    try {
      if (!this.loss) this.use(entry.interfaceId, (file) => file.accept(entry, this.preferences));
    } catch (cause) {
      this.loss = { cause };
    }
  }

  import(piece: ImportedPiece): void {
    this.use(piece.interfaceId, (file) => file.import(piece, this.preferences));
  }

  commit(): void {
    if (this.loss) throw this.loss.cause;
    const now = this.settings.now();
    for (const [id, { file, used }] of this.open) {
      this.guard(id, () => file.commit(now));
      if (now - used > IDLE_SECONDS) this.closeFile(id);
    }
  }

  rollback(): void {
    for (const id of this.open.keys()) this.closeFile(id);
    this.loss = null;
  }

  /** The interfaces that have a file. */
  interfaceIds(): number[] {
    const { dataDir } = this.settings;
    return storedInterfaceIds(dataDir).filter((id) => existsSync(seriesPath(dataDir, id)));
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

  private guard<Result>(id: number, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (this.open.get(id)?.file.hasUncommitted) this.loss = { cause: error };
      this.closeFile(id);
      if (isCorruption(error)) this.moveAside(seriesPath(this.settings.dataDir, id));
      throw error;
    }
  }

  /** So that intake's next try starts a new file, and the flows behind it are not held up. */
  private moveAside(path: string): void {
    const aside = `${path}-damaged${this.settings.now()}`;
    moveDatabase(path, aside);
    this.setAside.push(aside);
  }

  private closeFile(id: number): void {
    this.open.get(id)?.file.close();
    this.open.delete(id);
  }
}
