import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { RecordKind } from '../../../../libs/flow/record.js';
import { DAY } from '../../../../test/support/activity.js';
import { scratchDir } from '../../../../test/support/cli.js';
import { flowRecord } from '../../../../test/support/records.js';
import { splitByPeriod } from '../store/split.js';
import { ContactsStore } from './contacts-store.js';
import { pruneDays } from './prune-days.js';
import { TimelineStore } from './timeline-store.js';

const HEADER = { interfaceId: 0, interfaceName: 'eth0', localNetworks: [{ cidr: '10.0.0.0/8', name: null }] };
const entryOf = (id, records) => ({ ...HEADER, id, kind: 'batch', slices: splitByPeriod(records.map(flowRecord)) });

function openStore(settings = {}) {
  const log = { warn: vi.fn() };
  const options = { dataDir: scratchDir(), dumpHosts: 'all', dumpAggregations: 'none', enableAggregations: 1 };
  const store = new ContactsStore({ ...options, ...settings }, log);
  onTestFinished(() => store.rollback());
  const add = (id, records) => (store.accept(entryOf(id, records)), store.commit());
  const sql = `SELECT c.host_name, s.host_name, contact_family, num_contacts FROM contacts
    JOIN hosts c ON c.idx = client_host_idx JOIN hosts s ON s.idx = server_host_idx ORDER BY contacts.idx`;
  const rows = (day = DAY) =>
    store.files.read(store.pathOf(day), (db) =>
      db
        .prepare(sql)
        .raw()
        .all()
        .map((row) => row.join(' ')),
    );
  return { store, add, rows, log, dataDir: options.dataDir };
}

describe('the contacts database', () => {
  const inside = { server: { ip: '10.0.0.2' }, l7: 'TLS', host: 'a.org' };
  const outside = { client: { ip: '198.51.100.1' }, l7: 'HTTP', host: 'b.org' };

  it.each([
    [{ dumpHosts: 'local' }, ['10.0.0.1 10.0.0.2 65535 1']],
    [{ dumpHosts: 'remote' }, ['198.51.100.1 192.0.2.1 65535 1']],
    [{ dumpHosts: 'none', dumpAggregations: 'local' }, ['10.0.0.1 a.org 91 1']],
    [{ dumpHosts: 'none', dumpAggregations: 'remote' }, ['198.51.100.1 b.org 7 1']],
    [{ dumpHosts: 'none', dumpAggregations: 'all', enableAggregations: 0 }, null],
  ])('with %j holds %j', (settings, expected) => {
    const { add, rows } = openStore(settings);
    add('1-0', [inside, outside]);
    expect(rows()).toEqual(expected);
  });

  it('counts a flow once, whatever is continued, repeated or rolled back', () => {
    const { store, add, rows } = openStore();
    add('1-0', [{}, { kind: RecordKind.SLICE | RecordKind.CONTINUED }, { first: DAY + 86_399, last: DAY + 86_500 }]);
    store.accept(entryOf('2-0', [{ vlan: 5 }]));
    store.rollback();
    add('1-0', [{}]);
    add('2-0', [{ vlan: 5 }]);
    expect(rows()).toEqual(['10.0.0.1 192.0.2.1 65535 2', '10.0.0.1@5 192.0.2.1@5 65535 1']);
    expect(rows(DAY + 86_400)).toBeNull();
  });

  it('sets aside a file that is not its own, and says so', () => {
    const { store, add, rows, log } = openStore();
    mkdirSync(dirname(store.pathOf(DAY)));
    writeFileSync(store.pathOf(DAY), 'not a database');
    add('1-0', [{}]);
    expect(rows()).toHaveLength(1);
    expect(readdirSync(dirname(store.pathOf(DAY))).filter((name) => name.endsWith('.old'))).toHaveLength(1);
    expect(log.warn).toHaveBeenCalledOnce();
  });

  it("obeys the age and size limits, but leaves ntopng's files", () => {
    const { store, add, dataDir } = openStore();
    const days = [0, 1, 2, 3].map((count) => DAY + count * 86_400);
    days.slice(1).forEach((day) => add(`${day}-0`, [{ first: day, last: day }]));
    store.rollback();
    new Database(store.pathOf(DAY)).exec('CREATE TABLE hosts (idx)').close();
    [50, 40, 2, 1].forEach((age, at) => utimesSync(store.pathOf(days[at]), 0, Date.now() / 1000 - age * 86_400));
    const keptWith = (historySize) => {
      pruneDays({ dataDir, historyDays: 30, historySize, isOpen: () => false });
      return days.map((day) => existsSync(store.pathOf(day)));
    };
    expect(keptWith(0)).toEqual([true, false, true, true]);
    expect(keptWith(500_000)).toEqual([true, false, false, true]);
  });
});

it('joins the parts of a timeline, in any order and however often they come', () => {
  const store = new TimelineStore(scratchDir(), console);
  const subject = { kind: 'host', name: '10.0.0.1', day: DAY };
  for (const runs of [
    [50, 60],
    [0, 5, 40, 50],
    [50, 60],
  ]) {
    store.accept({ ...HEADER, kind: 'timelines', timelines: [{ ...subject, runs, approximate: false }] });
    store.commit();
  }
  store.rollback();
  expect(store.find(0, subject).runs).toEqual([0, 5, 40, 60]);
  expect(store.find(1, subject)).toBeNull();
});
