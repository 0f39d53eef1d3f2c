import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import { DAY, HOUR, KIND } from './schema.js';
import type { SeriesFile } from './series-file.js';
import type { SeriesStore } from './series-store.js';
import { STAGES, type Stage } from './stages.js';

/** Points deleted before intake gets a turn. */
const ROWS_PER_TURN = 20_000;
/** From this share of the limit on, hosts are removed to make room. */
const CROWDED = 0.9;
const REMOVED_SHARE = 0.2;
const IDLE_SECONDS = HOUR;

export interface RetentionLimits {
  keptDays: number;
  /** Of one interface's file. 0 is no limit. */
  maxBytes: number;
}

/** What went before its time, to make room. */
export interface Removed {
  hosts: number;
  days: number;
}

interface DueDay {
  day: number;
  written: number;
}

/** True once none of them is left. */
function deleteSomePoints(db: Database, step: number, kind: number, day: number): boolean {
  const range = 'step = @step AND kind = @kind AND time >= @day';
  const values = { step, kind, day };
  const sql = `SELECT time FROM points WHERE ${range} AND time < @day + ${DAY} ORDER BY time LIMIT 1 OFFSET ${ROWS_PER_TURN}`;
  const last = db.prepare(sql).pluck().get(values) as number | undefined;
  db.prepare(`DELETE FROM points WHERE ${range} AND time <= @last`).run({ ...values, last: last ?? day + DAY - 1 });
  return last === undefined;
}

function forgetDay(db: Database, day: number): void {
  const range = { from: day, to: day + DAY };
  db.prepare('INSERT INTO spans SELECT @to, end FROM spans WHERE start < @to AND end > @to').run(range);
  db.prepare('DELETE FROM spans WHERE start >= @from AND start < @to').run(range);
  db.prepare('UPDATE spans SET end = @from WHERE start < @from AND end > @from').run(range);
  db.prepare('DELETE FROM imports WHERE period >= @from AND period < @to').run(range);
  db.prepare('DELETE FROM days WHERE day = ?').run(day);
}

/** The file never shrinks, but its free pages are used again. */
function usedBytes(db: Database): number {
  const sql =
    'SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size';
  return db.prepare(sql).pluck().get() as number;
}

/** Keeps one interface's series within their age, size and number. Safe to repeat, and to stop at any point. */
export class Retention {
  constructor(
    private readonly store: SeriesStore,
    private readonly id: number,
    private readonly limits: RetentionLimits,
    private readonly stopping: AbortSignal,
  ) {}

  async apply(): Promise<Removed> {
    const now = this.store.settings.now();
    await this.thinByAge(now);
    const days = await this.removeDays();
    return { days, hosts: this.stopping.aborted ? 0 : this.removeSeries(now) };
  }

  private async thinByAge(now: number): Promise<void> {
    for (const [index, stage] of STAGES.entries()) {
      const before = now - Math.min(stage.days, this.limits.keptDays) * DAY;
      const sql = 'SELECT day, written FROM days WHERE stage = ? AND written < ?';
      for (const due of this.withDb((db) => db.prepare<number[], DueDay>(sql).all(index, before))) {
        await this.thin(due, stage, index + 1);
        if (this.stopping.aborted) return;
      }
    }
  }

  /** Those written longest ago go first, as with the files of flows. The latest day always stays. */
  private async removeDays(): Promise<number> {
    const maxBytes = this.limits.maxBytes || Infinity;
    const sql = `SELECT day, written FROM days ORDER BY written / ${HOUR}, day`;
    let removed = 0;
    for (const due of this.withDb((db) => db.prepare<[], DueDay>(sql).all()).slice(0, -1)) {
      if (this.stopping.aborted || this.withDb(usedBytes) <= maxBytes) break;
      for (const [index, stage] of STAGES.entries()) await this.thin(due, stage, index + 1);
      removed++;
    }
    return removed;
  }

  private async thin({ day, written }: DueDay, stage: Stage, applied: number): Promise<void> {
    const isDue = (): boolean =>
      !this.stopping.aborted &&
      this.withDb((db) => db.prepare('SELECT written FROM days WHERE day = ?').pluck().get(day)) === written;
    if (!isDue()) return;
    // Readers stop using these steps before they begin to go.
    this.withDb((db) => db.prepare('UPDATE days SET thinned = max(thinned, ?) WHERE day = ?').run(applied, day));
    for (const step of stage.steps) {
      for (const kind of stage.kinds) {
        while (isDue() && !this.withDb((db) => deleteSomePoints(db, step, kind, day))) await nextTurn();
      }
    }
    if (!isDue()) return;
    this.withDb((db) =>
      db.transaction(() => {
        if (stage.talkers) db.prepare('DELETE FROM talkers WHERE minute >= ? AND minute < ?').run(day, day + DAY);
        if (applied === STAGES.length) forgetDay(db, day);
        else db.prepare('UPDATE days SET stage = ? WHERE day = ?').run(applied, day);
      })(),
    );
    await nextTurn();
  }

  /** The least used go first, so that a scan or a stream of temporary addresses cannot push real hosts out. */
  private removeSeries(now: number): number {
    return this.withFile((file) => {
      // A day is kept for up to a day longer than its first point's age says.
      file.removeSeries('SELECT id FROM series WHERE host = 0 AND written < ?', [
        now - (this.limits.keptDays + 1) * DAY,
      ]);
      const { fullness, hosts } = file.catalogue;
      if (fullness < CROWDED) return 0;
      const leastUsed = `SELECT id FROM series WHERE host = 0 AND kind = ${KIND.host} AND written < ? ORDER BY bytes LIMIT ?`;
      return file.removeSeries(leastUsed, [now - IDLE_SECONDS, Math.ceil(hosts * REMOVED_SHARE)]);
    });
  }

  private withDb<Result>(work: (db: Database) => Result): Result {
    return this.withFile(({ db }) => work(db));
  }

  /** Commits what intake has added first, so that a rollback of intake undoes no step of retention. */
  private withFile<Result>(work: (file: SeriesFile) => Result): Result {
    return this.store.use(this.id, (file) => {
      file.commit(this.store.settings.now());
      return work(file);
    });
  }
}
