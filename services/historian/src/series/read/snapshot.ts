import { existsSync } from 'node:fs';
import Sqlite, { type Database, type Statement } from 'better-sqlite3';
import type { Extent, Metrics } from '../../../../../libs/contracts/series-views.js';
import { PERIOD_SECONDS } from '../../../../../libs/flow/record.js';
import { alignDown, DAY, hasTables, KIND, prepareForWriting, type Kind } from '../store/schema.js';
import { storedSteps } from '../store/stages.js';
import { addTo } from '../store/tally.js';
import { cover, type Piece, type Range } from './steps.js';

/** A source that has not reported for this long has stopped, and nothing more is expected of it. */
const SILENT_SECONDS = 30;
/** How long after the end of a period its last slices may come. */
const SLICE_DELAY_SECONDS = 2;

export interface SeriesRow {
  id: number;
  key: string;
  name: string | null;
}

type PointRow = [key: number, bytes: number, packets: number, sent: number, received: number];

const COUNTERS = 'bytes, packets, sent, received';
const IN_PIECE = 'step = @step AND kind = @kind AND time >= @from AND time < @to';
const TOTALS = `SELECT series, total(bytes), total(packets), total(sent), total(received) FROM points WHERE ${IN_PIECE}`;
const POINTS_OF_KIND = `SELECT time, total(bytes), total(packets), total(sent), total(received) FROM points
  WHERE ${IN_PIECE} GROUP BY time`;
// One seek for each time, where a scan would pass over the points of all other series.
const POINTS_OF_SERIES = `WITH RECURSIVE times (at) AS (SELECT @from UNION ALL SELECT at + @step FROM times WHERE at + @step < @to)
  SELECT time, ${COUNTERS} FROM times CROSS JOIN points ON step = @step AND kind = @kind AND time = at AND series = @id`;

function openForReading(path: string): Database {
  if (existsSync(path)) {
    const db = new Sqlite(path, { readonly: true });
    try {
      db.exec('BEGIN');
      if (hasTables(db)) return db;
    } catch (error) {
      db.close();
      throw error;
    }
    db.close();
  }
  const empty = new Sqlite(':memory:');
  prepareForWriting(empty);
  return empty;
}

/** The observed seconds of spans that do not overlap, by the start of their step. A step that is missing is a gap. */
export function secondsByStep(spans: Range[], step: number): Map<number, number> {
  const seconds = new Map<number, number>();
  for (const span of spans) {
    for (let start = alignDown(span.from, step); start < span.to; start += step) {
      seconds.set(start, (seconds.get(start) ?? 0) + Math.min(span.to, start + step) - Math.max(span.from, start));
    }
  }
  return seconds;
}

/** What queries read: one interface's snapshot, or the sum of all. */
export type SeriesView = Pick<Snapshot, keyof Snapshot>;

/** One interface's series as they were at one commit. It holds no lock that the writer waits for. */
export class Snapshot {
  readonly extent: Extent;
  /** The source's clock, or null if no source runs. */
  readonly clock: number | null;
  private readonly db: Database;
  private readonly statements = new Map<string, Statement>();

  /** `now` is wall time. */
  constructor(path: string, now: number) {
    this.db = openForReading(path);
    const [extent] = this.all<Range>('SELECT min(start) AS "from", max(end) AS "to" FROM spans HAVING count(*) > 0');
    this.extent = extent ?? null;
    const [running] = this.all<{ time: number }>(
      'SELECT time FROM clock WHERE running AND heard > ?',
      now - SILENT_SECONDS,
    );
    this.clock = running?.time ?? null;
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.statement(sql).all(...parameters) as Row[];
  }

  /** Up to when a kind's points are complete; null if all are. Slices of open flows come at the end of each period. */
  settled(kind: Kind): number | null {
    if (this.clock === null || kind === KIND.interface) return this.clock;
    return alignDown(this.clock - SLICE_DELAY_SECONDS, PERIOD_SECONDS);
  }

  /** The steps, shortest first, at which a kind is stored over all of the range. */
  steps(kind: Kind, { from, to }: Range): number[] {
    const sql = 'SELECT ifnull(max(thinned), 0) AS thinned FROM days WHERE day > ? AND day < ?';
    return storedSteps(kind, this.all<{ thinned: number }>(sql, from - DAY, to)[0].thinned);
  }

  /** `host` is the id of a host's series, for the kinds that break one down. */
  list(kind: Kind, host = 0): SeriesRow[] {
    return this.all('SELECT id, key, name FROM series WHERE host = ? AND kind = ?', host, kind);
  }

  observed(range: Range, step: number): Map<number, number> {
    return secondsByStep(this.spans(range), step);
  }

  /** The observed parts of the range. */
  spans({ from, to }: Range): Range[] {
    const sql = `SELECT max(start, @from) AS "from", min(end, @to) AS "to" FROM spans
      WHERE start < @to AND end > @from AND @from < @to
      AND start >= ifnull((SELECT max(start) FROM spans WHERE start <= @from), @from)`;
    return this.all(sql, { from, to });
  }

  /** One series' sums in the range by the start of their step; with `id` null, those of all series of the kind. */
  sums(kind: Kind, id: number | null, range: Range, step: number): Map<number, Metrics> {
    const sums = new Map<number, Metrics>();
    const dividing = this.steps(kind, range).filter((stored) => step % stored === 0);
    const isAlone = id === null || kind === KIND.interface || kind === KIND.uplink;
    for (const piece of cover(range, dividing)) {
      const rows = isAlone ? this.rows(POINTS_OF_KIND, { ...piece, kind }) : this.pointsOf(kind, id, piece);
      for (const [time, ...counters] of rows) addTo(sums, alignDown(time, step), ...counters);
    }
    return sums;
  }

  /** The sums over the range by series id, for all series of a kind. */
  totals(kind: Kind, range: Range): Map<number, Metrics> {
    const totals = new Map<number, Metrics>();
    for (const piece of cover(range, this.steps(kind, range))) {
      for (const [id, ...counters] of this.rows(`${TOTALS} GROUP BY series`, { ...piece, kind })) {
        addTo(totals, id, ...counters);
      }
    }
    return totals;
  }

  close(): void {
    this.db.close();
  }

  /** Looks only in the days on which the series moved, so an empty stretch costs nothing however long it is. */
  private pointsOf(kind: Kind, id: number, { from, to, step }: Piece): PointRow[] {
    const sql = `SELECT day, ${COUNTERS} FROM days CROSS JOIN points
      ON step = ${DAY} AND kind = @kind AND time = day AND series = @id WHERE day > @from - ${DAY} AND day < @to`;
    const days = this.rows(sql, { kind, id, from, to });
    if (step === DAY) return days;
    return days.flatMap(([day]) =>
      this.rows(POINTS_OF_SERIES, { kind, id, step, from: Math.max(from, day), to: Math.min(to, day + DAY) }),
    );
  }

  private rows(sql: string, parameters: object): PointRow[] {
    return this.statement(sql).raw().all(parameters) as PointRow[];
  }

  private statement(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.db.prepare(sql)));
    return statement;
  }
}
