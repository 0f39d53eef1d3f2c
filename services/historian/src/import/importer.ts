import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import { PackagedGeo } from '../../../../libs/geo/geo.js';
import type { EntryHeader } from '../../../../libs/redis/history-stream.js';
import { messageOf, UserError } from '../../../../libs/runtime/errors.js';
import { NtopngFormatError } from '../../../../libs/wire/ntopng/field-reader.js';
import { seriesPath, wallTime } from '../series/store/schema.js';
import type { ImportedPiece } from '../series/store/series-file.js';
import { SeriesStore } from '../series/store/series-store.js';
import type { HostPreferences } from '../series/store/tally.js';
import { FlowStore, StoreError } from '../store/flow-store.js';
import { splitByPeriod } from '../store/split.js';
import { legacyRows, recordOfRow, timeOfPath } from './legacy-file.js';

/** Part of each piece's id, so another value would let an earlier import be stored twice. */
const ROWS_PER_PIECE = 4096;

export interface ImportSettings {
  dataDir: string;
  jsonLabels: boolean;
  seriesHosts: number;
  preferences: HostPreferences;
  /** The zone in which ntopng named its files. */
  timeZone: string;
  /** The IN_ counters are what the server sent. */
  reversed: boolean;
  warn(message: string): void;
}

export type ImportTarget = Omit<EntryHeader, 'kind'>;

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('base64url').slice(0, 16);
}

/** Copies files of ntopng 1.2 into the history and the time series. Importing a file again changes nothing. */
export class Importer {
  readonly totals = { files: 0, skippedFiles: 0, flows: 0, bytes: 0, knownFlows: 0, skippedFlows: 0 };
  private readonly store: FlowStore;
  private readonly series: SeriesStore;

  constructor(private readonly settings: ImportSettings) {
    const geo = new PackagedGeo();
    // Loads the databases, which the data directory's owner may not be able to read.
    geo.country('::');
    geo.asn('::');
    const onSetAside = (description: string): void => settings.warn(`moved a damaged file to ${description}`);
    this.store = new FlowStore({ ...settings, geo, onSetAside });
    this.series = new SeriesStore({ dataDir: settings.dataDir, maxHosts: settings.seriesHosts, now: wallTime });
    this.series.preferences = settings.preferences;
  }

  async importFile(path: string, target: ImportTarget): Promise<void> {
    try {
      const digest = await digestOf(path);
      let piece = 0;
      for (const records of this.piecesOf(path)) this.storePiece(`${digest}-${piece++}`, records, target);
      this.totals.files++;
    } catch (error) {
      if (error instanceof StoreError)
        throw new UserError(`${error.message}. Mend that, then import again.`, { cause: error });
      this.totals.skippedFiles++;
      this.settings.warn(`skipped ${path}: ${messageOf(error)}`);
    }
  }

  close(): void {
    this.asOwner(() => {
      this.store.close();
      this.series.rollback();
    });
    for (const path of this.series.setAside) this.settings.warn(`moved damaged time series to ${path}`);
    if (this.series.refusals > 0)
      this.settings.warn('time series are at their limit, so some traffic counts as "other"');
  }

  private *piecesOf(path: string): Generator<FlowRecord[]> {
    const fileTime = timeOfPath(path, this.settings.timeZone);
    let records: FlowRecord[] = [];
    let rows = 0;
    let hasWarned = false;
    for (const row of legacyRows(path)) {
      rows++;
      try {
        records.push(recordOfRow(row, fileTime, this.settings.reversed));
      } catch (error) {
        if (!(error instanceof NtopngFormatError)) throw error;
        this.totals.skippedFlows++;
        if (!hasWarned) this.settings.warn(`skipped row ${rows} of ${path}: ${error.message}`);
        hasWarned = true;
      }
      if (rows % ROWS_PER_PIECE !== 0) continue;
      yield records;
      records = [];
    }
    yield records;
  }

  private storePiece(id: string, records: FlowRecord[], target: ImportTarget): void {
    const input = { ...target, id, feed: { probe: null, site: null }, slices: splitByPeriod(records) };
    const added = this.asOwner(() => {
      const count = this.store.add(input);
      this.store.commit();
      this.addToSeries(input);
      return count;
    });
    if (added === 0 && input.slices.size > 0) this.totals.knownFlows += records.length;
    else {
      this.totals.flows += records.length;
      for (const { client, server } of records) this.totals.bytes += client.bytes + server.bytes;
    }
  }

  /** The series note the piece for themselves, so an import that ended between the two commits is mended by the next. */
  private addToSeries(piece: ImportedPiece): void {
    try {
      this.series.import(piece);
      this.series.commit();
    } catch (error) {
      throw new StoreError(seriesPath(this.settings.dataDir, piece.interfaceId), error);
    }
  }

  /** Root reads the source, but what it writes must belong to the account that the historian runs as. */
  private asOwner<Result>(write: () => Result): Result {
    const { uid, gid } = statSync(this.settings.dataDir);
    if (process.geteuid?.() !== 0 || uid === 0) return write();
    const ownGid = process.getegid?.() ?? 0;
    process.setegid?.(gid);
    process.seteuid?.(uid);
    try {
      return write();
    } finally {
      process.seteuid?.(0);
      process.setegid?.(ownGid);
    }
  }
}
