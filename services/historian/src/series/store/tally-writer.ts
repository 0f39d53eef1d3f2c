import type { Database, Statement } from 'better-sqlite3';
import type { Metrics } from '../../../../../libs/contracts/series-views.js';
import { hostKey } from '../../../../../libs/net/host-key.js';
import { RowBuffer, rowOf } from '../../store/row-buffer.js';
import { prepareEach } from '../../store/statements.js';
import { alignDown, DAY, DETAIL_KINDS, KIND, ROLL_UPS, UNLISTED } from './schema.js';
import { WITHOUT_SECONDS } from './stages.js';
import { addTo, type Span, type Sums, type Tally } from './tally.js';

/** Far more than intake can have committed and not acknowledged. */
const REMEMBERED_ENTRIES = 4096;

const ADD_TO_POINT = `ON CONFLICT DO UPDATE SET bytes = bytes + excluded.bytes, packets = packets + excluded.packets,
  sent = sent + excluded.sent, received = received + excluded.received`;
const VALUES_PER_POINT = 8;

const SQL = {
  touch: 'UPDATE series SET bytes = bytes + ?, written = ? WHERE id = ?',
  day: 'INSERT INTO days (day, written) VALUES (?, ?) ON CONFLICT DO UPDATE SET written = excluded.written, stage = 0',
  dayWithoutSeconds: `UPDATE days SET thinned = max(thinned, ${WITHOUT_SECONDS}) WHERE day = ?`,
  talker: `INSERT INTO talkers VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET name = ifnull(excluded.name, name),
    sent = sent + excluded.sent, received = received + excluded.received`,
  takeSpans: `DELETE FROM spans WHERE start <= @to AND end >= @from
    AND start >= ifnull((SELECT max(start) FROM spans WHERE start <= @from), @from) RETURNING start, end`,
  span: 'INSERT INTO spans VALUES (?, ?)',
  clock: 'UPDATE clock SET time = ?, heard = ?, running = ?',
  entry: 'INSERT OR IGNORE INTO entries (id) VALUES (?)',
  forgetEntries: `DELETE FROM entries WHERE position <= (SELECT max(position) FROM entries) - ${REMEMBERED_ENTRIES}`,
};

/** The sums of each longer step. A step with one part shares that part's sums. */
function rolledUp(parts: Map<number, Sums>, step: number): Map<number, Sums> {
  const groups = new Map<number, Sums[]>();
  for (const [time, sums] of parts) {
    const start = alignDown(time, step);
    groups.set(start, [...(groups.get(start) ?? []), sums]);
  }
  return new Map([...groups].map(([start, group]) => [start, group.length === 1 ? group[0] : merged(group)]));
}

function merged(group: Sums[]): Sums {
  const total: Sums = new Map();
  for (const sums of group) {
    for (const [ref, sum] of sums) addTo(total, ref, sum.bytes, sum.packets, sum.sentBytes, sum.receivedBytes);
  }
  return total;
}

/** Adds a tally to the tables. Roll-ups are made here too, so a late record needs nothing redone. */
export class TallyWriter {
  private readonly run: Record<keyof typeof SQL, Statement>;
  private readonly points: RowBuffer;

  constructor(db: Database) {
    this.run = prepareEach(db, SQL);
    this.points = new RowBuffer(db, 'points', rowOf(VALUES_PER_POINT), ADD_TO_POINT);
  }

  /** Call it in a transaction. `now` is wall time. */
  write(tally: Tally, now: number): void {
    for (const [second, sum] of tally.seconds) this.addPoint(1, KIND.interface, second, UNLISTED, sum);
    let points = tally.periods;
    for (const step of ROLL_UPS) {
      points = rolledUp(points, step);
      for (const [time, sums] of points) {
        for (const [{ kind, id }, sum] of sums) this.addPoint(step, kind, time, id, sum);
      }
    }
    this.points.flush();
    for (const sums of points.values()) this.touchSeries(sums, now);
    for (const span of tally.spans) this.addSpan(span);
    this.addTalkers(tally);
    for (const day of daysOf(tally)) this.run.day.run(day, now);
    for (const period of tally.importedPeriods) this.run.dayWithoutSeconds.run(alignDown(period, DAY));
    if (tally.clock) this.run.clock.run(tally.clock.time, now, Number(tally.clock.running));
    for (const id of tally.entryIds) this.run.entry.run(id);
    this.run.forgetEntries.run();
  }

  private addPoint(step: number, kind: number, time: number, series: number, sum: Metrics): void {
    this.points.put(step).put(kind).put(time).put(series);
    this.points.put(sum.bytes).put(sum.packets).put(sum.sentBytes).put(sum.receivedBytes);
  }

  private touchSeries(sums: Sums, now: number): void {
    for (const [{ id, kind }, { bytes }] of sums) {
      if (id !== UNLISTED && !DETAIL_KINDS.includes(kind)) this.run.touch.run(bytes, now, id);
    }
  }

  private addSpan({ start, end, bridge }: Span): void {
    for (const near of this.run.takeSpans.all({ from: start - bridge, to: end + bridge }) as Span[]) {
      start = Math.min(start, near.start);
      end = Math.max(end, near.end);
    }
    this.run.span.run(start, end);
  }

  private addTalkers({ talkers }: Tally): void {
    for (const { minute, hosts } of talkers) {
      for (const { ip, vlan, name, local, sentBytes, receivedBytes } of hosts) {
        this.run.talker.run(minute, hostKey(ip, vlan), name, Number(local), sentBytes, receivedBytes);
      }
    }
  }
}

function daysOf({ periods, spans, talkers }: Tally): Set<number> {
  const times = [...periods.keys(), ...talkers.map(({ minute }) => minute)];
  for (const { start, end } of spans) for (let day = alignDown(start, DAY); day < end; day += DAY) times.push(day);
  return new Set(times.map((time) => alignDown(time, DAY)));
}
