import { join } from 'node:path';
import type Database from 'better-sqlite3';
import { dayName } from '../../../../libs/activity/days.js';
import { unionOf } from '../../../../libs/activity/runs.js';
import type { TimelineData } from '../../../../libs/contracts/activity-queries.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import type { IntakeConsumer, IntakeEntry } from '../intake/consumers.js';
import { DayFiles, type FileFormat } from './day-files.js';

/** In one day's file of one interface. */
const MAX_TIMELINES = 1_000_000;

type Wanted = Pick<TimelineData, 'kind' | 'name' | 'day'>;

/** `runs` is a JSON array of lengths in seconds, from midnight: silent, active, silent, active... */
const SCHEMA = `CREATE TABLE timelines (
  kind TEXT NOT NULL, name TEXT NOT NULL, runs TEXT NOT NULL, approximate INTEGER NOT NULL, UNIQUE (kind, name));`;
const FIND = 'SELECT runs, approximate FROM timelines WHERE kind = ? AND name = ?';

const encode = (runs: number[]): string => JSON.stringify(runs.map((second, at) => second - (runs[at - 1] ?? 0)));

function find(statement: Database.Statement, { kind, name, day }: Wanted): TimelineData | null {
  const row = statement.get(kind, name) as { runs: string; approximate: number } | undefined;
  if (!row) return null;
  let second = 0;
  const runs = (JSON.parse(row.runs) as number[]).map((length) => (second += length));
  return { kind, name, day, runs, approximate: row.approximate !== 0 };
}

/** Gives false if the file is full. */
type Merge = (timeline: TimelineData) => boolean;

export const TIMELINE_FORMAT: FileFormat<Merge> = {
  applicationId: 0x77744154, // "wtAT"
  version: 1,
  schema: SCHEMA,
  writerOf(db) {
    const lookUp = db.prepare(FIND);
    const put = db.prepare(`INSERT INTO timelines VALUES (?, ?, ?, ?)
      ON CONFLICT DO UPDATE SET runs = excluded.runs, approximate = approximate OR excluded.approximate`);
    let rows = db.prepare('SELECT max(rowid) FROM timelines').pluck().get() as number;
    return (timeline) => {
      const known = find(lookUp, timeline);
      if (!known && ++rows > MAX_TIMELINES) return false;
      const runs = unionOf(known?.runs ?? [], timeline.runs);
      put.run(timeline.kind, timeline.name, encode(runs), Number(timeline.approximate));
      return true;
    };
  },
};

export const timelinesDir = (dataDir: string, interfaceId: number): string =>
  join(dataDir, String(interfaceId), 'activities');

/** The timelines that collectors save with `-C`. Merging is a union, so an entry that comes twice does no harm. */
export class TimelineStore implements IntakeConsumer {
  readonly files: DayFiles<Merge>;
  dropped = 0;

  constructor(
    private readonly dataDir: string,
    log: Logger,
  ) {
    this.files = new DayFiles(TIMELINE_FORMAT, log);
  }

  accept(entry: IntakeEntry): void {
    if (entry.kind !== 'timelines') return;
    for (const day of new Set(entry.timelines.map((timeline) => timeline.day))) {
      this.files.write(this.pathOf(entry.interfaceId, day), (merge) => {
        for (const timeline of entry.timelines) if (timeline.day === day && !merge(timeline)) this.dropped++;
      });
    }
  }

  commit(): void {
    this.files.commit();
  }

  rollback(): void {
    this.files.closeAll();
  }

  find(interfaceId: number, wanted: Wanted): TimelineData | null {
    return this.files.read(this.pathOf(interfaceId, wanted.day), (db) => find(db.prepare(FIND), wanted));
  }

  private pathOf(interfaceId: number, day: number): string {
    return join(timelinesDir(this.dataDir, interfaceId), `${dayName(day)}.sqlite`);
  }
}
