import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { periodStart, RecordKind } from '../../../../libs/flow/record.js';
import { toNtopngJson } from '../../../../libs/wire/ntopng/to-json.js';
import { bytesOf, HEADER, slice, SOURCE, START, testHistory } from '../../../../test/support/history.js';
import { periodPath } from './layout.js';
import { readFile, readSlices } from './period-reader.js';
import { splitByPeriod } from './split.js';

const shell = (path, sql) => JSON.parse(execFileSync('sqlite3', ['-json', path, sql], { encoding: 'utf8' }));

const VARIED = [
  slice({
    ...{ first: START + 1.25, last: START + 7.5, vlan: 7, outerVlan: 9, app: 'NetFlix', host: "x'); --" },
    client: { mac: 0xfedcba987654, tcpFlags: 2, latency: 0.125, retransmissions: 1, outOfOrder: 2 },
    server: { ip: '255.255.255.254', bytes: 2 ** 40, tcpFlags: 16 },
    details: { clientProcess: { pid: 1, name: 'curl', ioWait: 0.07 }, extra: { a: 'b' } },
  }),
  slice({
    ...{ proto: 17, l7: 'DNS', host: 'a.example', exporter: '198.51.100.1' },
    details: {
      dns: { query: 'a.example', answers: ['192.0.2.9'] },
      names: [{ ip: '192.0.2.9', name: 'a.example', source: 'dns' }],
    },
  }),
  slice({
    ...{ l7: 'HTTP', client: { ip: 'fd00::1' }, server: { ip: '2001:db8::1' } },
    details: { http: { method: 'GET', url: '/"é"', status: 200 } },
  }),
];

describe('a file of flows', () => {
  it.each([false, true])("shows 1.2's table in the sqlite3 shell, with labels: %s", (jsonLabels) => {
    const { dataDir, store, write } = testHistory({ jsonLabels });
    write(VARIED);
    store.close();
    const path = join(dataDir, '0/flows/2023/11/14/22/15.sqlite');
    expect(readdirSync(dirname(path))).toEqual(['15.sqlite']);
    const rows = shell(path, 'SELECT * FROM flows');
    expect(Object.entries(rows[0]).slice(0, -1)).toEqual(
      Object.entries({
        ...{ ID: 1, vlan_id: 7, cli_ip: '10.0.0.1', cli_port: 40000, srv_ip: '255.255.255.254', srv_port: 443 },
        ...{ proto: 6, bytes: 2 ** 40 + 100, first_seen: START + 1, last_seen: START + 7, duration: 7 },
      }),
    );
    expect(rows.map(({ json }) => JSON.parse(json))).toEqual(VARIED.map((record) => toNtopngJson(record, jsonLabels)));
    expect(shell(path, 'PRAGMA user_version')).toEqual([{ user_version: 1 }]);
  });

  it('gives back the records that were stored', () => {
    const { dataDir, write } = testHistory();
    write(VARIED);
    const slices = readFile(periodPath(dataDir, 0, START), (db) => readSlices(db, START, 'WHERE 1', {}));
    expect(slices.map(({ record }) => record)).toEqual(VARIED);
  });

  it('takes a repeated entry once, also after only some of its files were committed', () => {
    const history = testHistory();
    const records = [slice(), slice({ first: START + 300 })];
    history.write(records.slice(0, 1), '5-0');
    history.store.add({ ...HEADER, id: '6-0', feed: SOURCE, slices: splitByPeriod([slice()]) });
    history.store.close();
    for (const id of ['5-0', '6-0', '5-0', '4-0']) history.write(records, id);
    expect(history.flows()).toMatchObject({ total: 6, bytes: 3 * bytesOf(records) });
    expect(history.hosts().items[0].bytes).toBe(3 * bytesOf(records));
  });

  it('is committed and closed once many flows have gone to other files', () => {
    const { dataDir, store, flows } = testHistory();
    const add = (id, records) => store.add({ ...HEADER, id, feed: SOURCE, slices: splitByPeriod(records) });
    const later = slice({ first: START + 300 });
    add('1-0', [slice()]);
    add('2-0', new Array(70_000).fill(later));
    add('3-0', [later]);
    expect([START, START + 300].map((period) => store.isOpen(periodPath(dataDir, 0, period)))).toEqual([false, true]);
    store.close();
    expect(flows().total).toBe(1);
  });

  it('names a host by its strongest source, in later files too', () => {
    const { write, flows } = testHistory();
    const naming = (ip, name, source) => slice({ details: { names: [{ ip, name, source }] } });
    write([naming('10.0.0.1', 'laptop', 'dhcp'), naming('10.0.0.1', 'a.example', 'dns')]);
    write([naming('192.0.2.1', 'old.example', 'dns'), naming('192.0.2.1', 'new.example', 'dns')]);
    write([naming('192.0.513', 'no-address', 'dhcp'), naming('192.0.0.513', 'no-address', 'dhcp')]);
    write([slice({ first: START + 300, host: 'asked.example' })]);
    expect(flows({ from: START + 300 }).items).toMatchObject([
      { client: { name: 'laptop' }, server: { name: 'new.example' } },
    ]);
  });

  it('stays consistent when two processes take turns', () => {
    const first = testHistory();
    const second = testHistory({ dataDir: first.dataDir });
    const hosts = ['a', 'b', 'c', 'd'];
    hosts.forEach((host, at) => [first, second][at % 2].write([slice({ host, server: { ip: `192.0.2.${at}` } })]));
    expect(first.flows().items.map(({ server }) => `${server.ip} ${server.name}`)).toEqual(
      hosts.map((host, at) => `192.0.2.${at} ${host}`),
    );
  });

  it('is moved aside, not lost, if it is damaged when a record comes for it', () => {
    const { dataDir, write, setAside, flows } = testHistory();
    const path = periodPath(dataDir, 0, START);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, 'junk'.repeat(1000));
    expect(() => write([slice()], '1-1')).toThrow(/cannot write .*15\.sqlite: file is not a database/);
    write([slice()], '1-1');
    expect(flows().total).toBe(1);
    expect(readFileSync(setAside[0].split(': ')[0], 'utf8')).toBe('junk'.repeat(1000));
  });
});

describe('splitting by period', () => {
  it('spreads a long record evenly, over more files than can be open', () => {
    const { write, flows } = testHistory();
    write([slice({ first: START, last: START + 12_000, client: { bytes: 0 }, server: { bytes: 4000 } })]);
    const { items, ...totals } = flows({ sort: 'first' });
    expect(totals).toMatchObject({ total: 40, flows: 1, bytes: 4000, packets: 5 });
    expect(items.map(({ period, bytes, continued, ended }) => [period, bytes, continued, ended])).toEqual(
      items.map((_, at) => [START + 300 * at, 100, at > 0, at === 39]),
    );
  });

  it('neither gains nor loses a byte, whatever the times', () => {
    const time = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: START, max: START + 2000 }),
    );
    const count = fc.oneof(fc.nat(5), fc.integer({ min: 0, max: 2 ** 50 }));
    fc.assert(
      fc.property(time, time, count, count, (first, last, sent, received) => {
        const record = slice({ first, last, client: { bytes: sent }, server: { bytes: received } });
        const periods = splitByPeriod([record, slice({ kind: RecordKind.UPDATE })]);
        expect(bytesOf([...periods.values()].flat())).toBe(sent + received);
        expect(periods.size).toBeLessThanOrEqual(289);
        for (const [period, [part]] of periods)
          expect([part.first, part.last].map(periodStart)).toEqual([period, period]);
      }),
    );
  });
});
