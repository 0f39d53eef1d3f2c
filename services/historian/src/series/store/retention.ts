import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import { DAY, HOUR, KIND } from './schema.js';
import type { SeriesStore } from './series-store.js';
import { STAGES, type Stage } from './stages.js';

/** Points deleted before intake gets a turn. */
const ROWS_PER_TURN = 20_000;
/** From this share of the limit on, hosts are removed to make room. */
const CROWDED = 0.9;
const REMOVED_SHARE = 0.2;
const IDLE_SECONDS = HOUR;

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
  db.prepare('DELETE FROM days WHERE day = ?').run(day);
}

/** Keeps one interface's series within their age and number. Safe to repeat, and to stop at any point. */
export class Retention {
  constructor(
    private readonly store: SeriesStore,
    private readonly id: number,
    private readonly keptDays: number,
    private readonly stopping: AbortSignal,
  ) {}

  /** Returns how many hosts lost their series to make room. */
  async apply(): Promise<number> {
    const now = this.store.settings.now();
    for (const [index, stage] of STAGES.entries()) {
      const before = now - Math.min(stage.days, this.keptDays) * DAY;
      const sql = 'SELECT day, written FROM days WHERE stage = ? AND written < ?';
      for (const due of this.withDb((db) => db.prepare<number[], DueDay>(sql).all(index, before))) {
        await this.thin(due, stage, index + 1);
        if (this.stopping.aborted) return 0;
      }
    }
    return this.removeSeries(now);
  }

  private async thin({ day, written }: DueDay, stage: Stage, applied: number): Promise<void> {
    // Readers stop using these steps before they begin to go.
    this.withDb((db) => db.prepare('UPDATE days SET thinned = max(thinned, ?) WHERE day = ?').run(applied, day));
    const isDue = (): boolean =>
      !this.stopping.aborted &&
      this.withDb((db) => db.prepare('SELECT written FROM days WHERE day = ?').pluck().get(day)) === written;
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
    return this.store.use(this.id, (file) => {
      // A day is kept for up to a day longer than its first point's age says.
      file.removeSeries('SELECT id FROM series WHERE host = 0 AND written < ?', [now - (this.keptDays + 1) * DAY], now);
      if (file.fullness < CROWDED) return 0;
      const leastUsed = `SELECT id FROM series WHERE host = 0 AND kind = ${KIND.host} AND written < ? ORDER BY bytes LIMIT ?`;
      return file.removeSeries(leastUsed, [now - IDLE_SECONDS, Math.ceil(file.hosts * REMOVED_SHARE)], now);
    });
  }

  private withDb<Result>(work: (db: Database) => Result): Result {
    return this.store.use(this.id, (file) => work(file.db));
  }
}
