import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { activityBench, DAY } from '../../test/support/activity.js';
import { RecordKind } from '../flow/record.js';
import { DayBitmap } from './day-bitmap.js';
import { parseDay } from './days.js';
import { minutesOf, unionOf } from './runs.js';
import { MAX_RUNS, Timeline } from './timeline.js';

const stretches = fc.array(
  fc
    .tuple(fc.oneof(fc.nat(900), fc.integer({ min: 86_000, max: 86_399 })), fc.nat(40))
    .map(([from, length]) => [from, Math.min(86_400, from + 1 + (length % 3 ? 0 : length))]),
  { maxLength: 150, size: 'max' },
);
const secondsOf = (runs) =>
  runs.flatMap((from, at) => (at % 2 ? [] : Array.from({ length: runs[at + 1] - from }, (_, i) => from + i)));
const setOf = (marks) => [...new Set(secondsOf(marks.flat()))].sort((a, b) => a - b);

function timelineOf(marks, budget = { left: 1 }) {
  const timeline = new Timeline(0, budget);
  for (const [from, to] of marks) timeline.mark(from, to);
  return timeline;
}

describe('a timeline', () => {
  it('holds exactly the seconds that were marked, in any order', () => {
    fc.assert(
      fc.property(stretches, stretches, (a, b) => {
        const [first, second] = [timelineOf(a), timelineOf(b)];
        expect(secondsOf(first.runs())).toEqual(setOf(a));
        expect(first.activeSeconds).toBe(setOf(a).length);
        expect(secondsOf(unionOf(first.runs(), second.runs()))).toEqual(setOf([...a, ...b]));
        const shared = setOf(a).length + setOf(b).length - setOf([...a, ...b]).length;
        expect(first.secondsSharedWith(new DayBitmap(second.runs()))).toBe(shared);
      }),
    );
  });

  it('can be put together from what was saved in steps', () => {
    fc.assert(
      fc.property(stretches, stretches, (a, b) => {
        const timeline = timelineOf(a);
        const saved = timeline.takeUnsaved();
        for (const [from, to] of b) timeline.mark(from, to);
        expect(unionOf(saved, timeline.takeUnsaved())).toEqual(timeline.runs());
        expect(timeline.takeUnsaved()).toEqual([]);
      }),
    );
  });

  it('closes its shortest pauses when no bitmap is left, and says so', () => {
    const marks = [...Array.from({ length: MAX_RUNS }, (_, i) => [10 * i, 10 * i + 1]), [13, 14]];
    const budget = { left: 1 };
    const [exact, coarse] = [timelineOf(marks, budget), timelineOf(marks, budget)];
    expect([exact.approximate, coarse.approximate]).toEqual([false, true]);
    expect(coarse.runs().slice(0, 6)).toEqual([0, 1, 10, 14, 20, 21]);
    exact.release();
    expect(budget.left).toBe(1);
  });
});

it('counts active seconds by the minute', () => {
  expect(minutesOf(6000, [5, 6, 50, 130])).toEqual({ 6000: 11, 6060: 60, 6120: 10 });
});

it('reads a date in three forms', () => {
  expect(['2023-11-14', '20231114', '231114'].map(parseDay)).toEqual([DAY, DAY, DAY]);
  expect(['2023-02-30', '1969-01-01', 'today', ''].map(parseDay)).toEqual([null, null, null, null]);
});

describe("a host's timeline", () => {
  const runsOf = (bench, name = '10.0.0.1') => bench.ask('timeline', { kind: 'host', name })?.runs;
  const busy = { client: { packets: 500 } };

  it.each([
    ['all of a busy record', { ...busy, first: 100, last: 130.5 }, [100, 131]],
    ['the ends of a sparse record', { first: 100, last: 130.5 }, [100, 101, 130, 131]],
    ["one minute of a file's update", { ...busy, kind: RecordKind.UPDATE, first: 5, last: 130 }, [120, 131]],
  ])('takes %s', (_, record, runs) => expect(runsOf(activityBench().add(record))).toEqual(runs));

  it('takes one second of a live update, and nothing of a record without packets', () => {
    const bench = activityBench({ clock: () => DAY + 200 });
    bench.add({ ...busy, kind: RecordKind.UPDATE, first: 5, last: 130 });
    bench.add({ first: 140, last: 140, client: { packets: 0 }, server: { packets: 0 } });
    expect(runsOf(bench)).toEqual([130, 131]);
  });

  it('starts afresh at midnight, and hands over both days of a local host only', () => {
    const bench = activityBench({ dumpTimeline: true }).add({ ...busy, first: 86_390, last: 86_405 });
    expect(bench.activity.takeUnsent(true).map(({ name, day, runs }) => [name, day, runs])).toEqual([
      ['10.0.0.1', DAY, [86_390, 86_400]],
      ['10.0.0.1', DAY + 86_400, [0, 6]],
    ]);
    expect(runsOf(bench)).toEqual([0, 6]);
  });

  it('outlasts an idle spell if the host is local', () => {
    const bench = activityBench().add({ first: 10, last: 10 });
    bench.model.population.expire(DAY + 9000, { flow: 1, localHost: 1, remoteHost: 1 });
    bench.add({ first: 9001, last: 9001 });
    expect([runsOf(bench), runsOf(bench, '192.0.2.1')]).toEqual([
      [10, 11, 9001, 9002],
      [9001, 9002],
    ]);
  });

  it('finds similar hosts by both measures, within the networks that may be seen', () => {
    const bench = activityBench();
    const spans = { '10.0.0.1': [0, 39], '10.0.0.2': [20, 49], '10.0.0.3': [60, 99] };
    for (const [ip, [first, last]] of Object.entries(spans)) bench.add({ client: { ip, packets: 99 }, first, last });
    const { items } = bench.ask('similarHosts', { host: '10.0.0.1' });
    expect(items.map(({ key, jaccard }) => [key, jaccard])).toEqual([
      ['192.0.2.1', 40 / 90],
      ['10.0.0.2', 20 / 50],
    ]);
    // The phi coefficient of the table: both 20, only the first 20, only the second 10, neither 50.
    expect(items[1].pearson).toBeCloseTo((20 * 50 - 20 * 10) / Math.sqrt(40 * 60 * 30 * 70));
    const scope = ['10.0.0.0/24'];
    expect(bench.ask('similarHosts', { host: '10.0.0.1', scope }).total).toBe(1);
    expect(bench.ask('timeline', { kind: 'host', name: '192.0.2.1', scope })).toBeNull();
  });
});
