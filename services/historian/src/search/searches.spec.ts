import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { HISTORY_DIMENSIONS } from '../../../../libs/contracts/history-queries.js';
import { FLOW_SORTS } from '../../../../libs/contracts/traffic-queries.js';
import { bytesOf, slice, START, testHistory } from '../../../../test/support/history.js';
import { periodPath } from '../store/layout.js';
import { searchGroups } from './group-search.js';
import { Selection } from './selection.js';

/** Six periods, of which the third is empty, with more equally busy hosts than a file gives at first. */
const RECORDS = fc
  .sample(fc.tuple(fc.constantFrom(0, 1, 3, 4, 5), fc.nat(299), fc.nat(199), fc.nat(60), fc.nat(999)), {
    numRuns: 1500,
    unbiased: true,
  })
  .map(([period, second, local, remote, bytes], at) => {
    const ends = [
      { ip: `10.0.${local % 2}.${local}`, bytes: 1000 + at },
      { ip: `192.0.2.${remote}`, bytes },
    ];
    const [client, server] = at % 5 === 0 ? ends.reverse() : ends;
    return slice({
      first: START + 300 * period + second,
      client,
      server,
      app: at % 3 ? null : 'NetFlix',
      host: at % 2 ? null : `h${remote}`,
    });
  });

const history = testHistory();
// In no order of time, so that most records are late.
for (let at = 0; at < RECORDS.length; at += 500) {
  history.write(RECORDS.slice(at, at + 500));
  history.store.close();
}

const inScope = ({ ip }) => ip.startsWith('10.0.1.');
const SELECTIONS = [
  [{}, () => true],
  [{ from: START + 100, to: START + 1250 }, ({ first }) => first >= START + 100 && first < START + 1250],
  [{ filter: 'app = netflix' }, ({ app }) => app !== null],
  [{ scope: ['10.0.1.0/24'] }, ({ client, server }) => inScope(client) || inScope(server)],
];
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe.each(SELECTIONS)('a search for %j', (selection, matches) => {
  const expected = RECORDS.filter(matches);

  it('sums all matches and ranks the largest', () => {
    const page = history.flows({ ...selection, offset: 3, limit: 20 });
    expect(page).toMatchObject({ total: expected.length, flows: expected.length, bytes: bytesOf(expected) });
    const sizes = expected.map((record) => bytesOf([record])).sort((a, b) => b - a);
    expect(page.items.map(({ bytes }) => bytes)).toEqual(sizes.slice(3, 23));
  });

  it('scans every match once', () => {
    const head = history.scan({ ...selection, after: 0, limit: 200 }).items;
    const tail = history.scan({ ...selection, after: head.at(-1).id, limit: 2000 }).items;
    expect(bytesOf([...head, ...tail])).toBe(bytesOf(expected));
  });

  it.each([undefined, true])('finds the exact top hosts, local: %s', (local) => {
    const totals = new Map();
    for (const record of expected) {
      for (const { ip } of [record.client, record.server]) totals.set(ip, (totals.get(ip) ?? 0) + bytesOf([record]));
    }
    const visible = [...totals].filter(([ip]) => (selection.scope ? inScope({ ip }) : !local || ip.startsWith('10.')));
    const { items } = history.hosts({ ...selection, local });
    expect(items.map(({ bytes }) => bytes)).toEqual(
      visible
        .map(([, bytes]) => bytes)
        .sort((a, b) => b - a)
        .slice(0, 10),
    );
    for (const { ip, bytes } of items) expect(bytes).toBe(totals.get(ip));
  });

  it('groups by the local end, with series that add up', () => {
    const { items, other, series } = history.groups({ ...selection, by: ['host'], limit: 5, points: 100 });
    expect(sum([...items, other].map(({ bytes }) => bytes))).toBe(bytesOf(expected));
    for (const group of [...items, other]) expect(sum(group.series)).toBe(group.bytes);
    const own = expected.flatMap(({ client, server }) => [client, server]).filter(({ ip }) => ip === items[0].keys[0]);
    expect(items[0].sentBytes).toBe(sum(own.map(({ bytes }) => bytes)));
    expect(series).toMatchObject({ start: START, step: 300 });
    expect(series.stored.slice(0, 4)).toEqual([true, true, false, true]);
  });
});

describe('a search', () => {
  it.each(FLOW_SORTS.flatMap((key) => [key, `-${key}`]))('pages by %s without overlap', (sort) => {
    const ids = (offset, limit) => history.flows({ sort, offset, limit }).items.map(({ id }) => id);
    expect([...ids(0, 7), ...ids(7, 13)]).toEqual(ids(0, 400).slice(0, 20));
  });

  it.each(HISTORY_DIMENSIONS)('gives each group by %s a filter that finds it', (by) => {
    for (const { filter, bytes } of history.groups({ by: [by], limit: 3 }).items) {
      expect(history.flows({ filter, limit: 0 }).bytes).toBeGreaterThanOrEqual(bytes);
    }
  });

  it("gives from a file's totals what its slices give, also for late and continued flows", () => {
    const long = testHistory();
    long.write([slice({ first: START, last: START + 900, app: 'Zoom' }), slice({ first: START + 400 })]);
    for (const [each, from] of [[history], [long], [long, START + 300]]) {
      for (const search of [(query) => each.groups({ ...query, by: ['app', 'probe'], points: 9 }), each.flows]) {
        expect(search({ from })).toEqual(search({ from, filter: 'bytes >= 0' }));
      }
    }
  });

  it('keeps sums exact when there are too many groups to rank', () => {
    const query = { interface: 0, scope: null, by: ['peer'], points: 2 };
    const rough = searchGroups(new Selection(query, history.context), query, 20);
    expect(rough).toMatchObject({ exact: false, bytes: bytesOf(RECORDS), series: { step: 900 } });
    expect(history.groups({ ...query, limit: 100 }).items).toEqual(expect.arrayContaining(rough.items));
  });

  it('names a corrupt file, gives the rest, and says where history starts', () => {
    const { dataDir, store, write, flows } = testHistory();
    write([slice(), slice({ first: START + 300 })]);
    store.close();
    writeFileSync(periodPath(dataDir, 0, START), 'junk'.repeat(1000));
    const corruptFiles = [expect.stringMatching(/22\/15\.sqlite: file is not a database/)];
    expect(flows({ from: 0 })).toMatchObject({
      total: 1,
      coverage: { from: START, to: START + 600, partial: true, corruptFiles },
    });
  });

  it('stops when it is cancelled', () => {
    const cancelled = testHistory({ dataDir: history.dataDir });
    cancelled.context.isCancelled = () => true;
    expect(() => cancelled.flows()).toThrow(/cancelled/);
  });
});
