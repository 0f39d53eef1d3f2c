import { expect, it } from 'vitest';
import { chooseArchive, createDatabase, update } from './database.js';
import { parseDefinition, parseRange } from './definition.js';

const T = 1_200_000;
const database = (step: number, ...lines: string[]) => createDatabase(parseDefinition(step, lines), T + 10);
const feed = (db: ReturnType<typeof database>, ...samples: [number, number | null][]) =>
  samples
    .flatMap(([time, value]) => update(db, T + time, [value]))
    .map((row) => [row.archive, row.time - T, row.values[0]]);

it('weighs updates within a step by their length', () => {
  const db = database(10, 'DS:v:GAUGE:60:U:U', 'RRA:AVERAGE:0.5:1:10');
  expect(feed(db, [4, 10], [12, 20], [30, 40])).toEqual([
    [0, 10, 16],
    [0, 20, 36],
    [0, 30, 40],
  ]);
});

it.each([
  ['COUNTER', 2 ** 32 - 10, 90, 10],
  ['DERIVE', 100, 50, -5],
  ['DERIVE', 5e12, 5e12 + 30, 3],
  ['ABSOLUTE', 7, 50, 5],
])('turns %s from %d to %d into a rate', (type, first, second, rate) => {
  const db = database(10, `DS:v:${type}:60:U:U`, 'RRA:LAST:0.5:1:10');
  expect(feed(db, [10, first], [20, second]).at(-1)).toEqual([0, 20, rate]);
});

it('consolidates, and calls a row unknown when too many of its steps are', () => {
  const db = database(1, 'DS:v:GAUGE:5:0:100', 'RRA:AVERAGE:0.5:4:9', 'RRA:MAX:0.1:4:9', 'RRA:MIN:0.5:4:9');
  expect(feed(db, [1, 2], [2, 101], [3, 4], [4, 9])).toEqual([
    [0, 4, 5],
    [1, 4, null],
    [2, 4, 2],
  ]);
});

it('crosses a gap of years without making its rows', () => {
  const db = database(1, 'DS:v:GAUGE:5:U:U', 'RRA:AVERAGE:0.5:1:1000');
  const rows = feed(db, [1e9, 1], [1e9 + 1, 7]);
  expect(rows.length).toBeLessThan(4);
  expect(rows.at(-1)).toEqual([0, 1e9 + 1, 7]);
  expect(() => feed(db, [5, 1])).toThrow('not after');
});

it('reads from the finest archive that reaches back far enough', () => {
  const db = database(1, 'DS:v:GAUGE:5:U:U', 'RRA:AVERAGE:0.5:60:100', 'RRA:AVERAGE:0.5:1:100');
  expect([50, 500, 1e6].map((age) => chooseArchive(db, 'AVERAGE', T - age))).toEqual([1, 0, 0]);
  expect(() => chooseArchive(db, 'MAX', T)).toThrow('no archive');
});

it('reads times as rrdtool writes them', () => {
  expect(parseRange('now-1h', 'now', T)).toEqual({ from: T - 3600, to: T });
  expect(parseRange('end-10m', '5000', T)).toEqual({ from: 4400, to: 5000 });
  expect(parseRange('-1d', 'start+300s', T)).toEqual({ from: T - 86_400, to: T - 86_100 });
  expect(() => parseRange('noon', 'now', T)).toThrow('not a time');
  expect(() => parseRange('end', 'start', T)).toThrow('not a time');
});
