import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { batchOf } from '../../../../../test/support/records.js';
import { exchange, seriesRig } from '../../../../../test/support/series.js';
import { DAY, seriesPath } from './schema.js';

const MIDNIGHT = 1_700_006_400;
const ALL = { from: MIDNIGHT, to: MIDNIGHT + 300 };

const usageOf = async (rig, query = {}) =>
  (await rig.ask('seriesUsage', { by: 'host', period: 'day', ...query })).items;

describe('the store of time series', () => {
  it('counts an entry once, whether its first try was committed or not', async () => {
    const rig = seriesRig();
    const [first, second] = [1, 20].map((bytes) => rig.entry(batchOf([exchange(MIDNIGHT, '10.0.0.1', bytes, 0)])));
    rig.commit(first);
    rig.store.accept(second);
    rig.store.rollback();
    seriesRig({ dataDir: rig.dataDir }).commit(first, second);
    rig.commit(first, second);
    expect(await usageOf(rig)).toMatchObject([{ sentBytes: 21 }]);
  });

  it('takes an entry whose id is lower than those before it', async () => {
    const rig = seriesRig();
    const [first, second] = [1, 20].map((bytes) => rig.entry(batchOf([exchange(MIDNIGHT, '10.0.0.1', bytes, 0)])));
    rig.commit(second);
    rig.commit(first);
    expect(await usageOf(rig)).toMatchObject([{ sentBytes: 21 }]);
  });

  it('obeys the preferences for hosts and their applications', async () => {
    const rig = seriesRig();
    rig.store.preferences = { host_rrd_creation: 1, host_ndpi_rrd_creation: 0 };
    rig.file([exchange(MIDNIGHT, '10.0.0.1', 1, 0)]);
    rig.store.preferences = { host_rrd_creation: 0, host_ndpi_rrd_creation: 1 };
    rig.file([exchange(MIDNIGHT, '10.0.0.2', 20, 0)]);
    expect(await usageOf(rig)).toMatchObject([{ key: '10.0.0.1' }]);
    expect(await usageOf(rig, { by: 'network' })).toMatchObject([{ name: 'office', sentBytes: 21 }]);
    const top = await rig.ask('seriesTop', { by: 'application', host: '10.0.0.1' });
    expect(top).toMatchObject({ items: [], other: { total: { bytes: 1 } } });
  });

  it('stays bounded under endless new addresses, keeps the busy host, and loses no byte', async () => {
    const rig = seriesRig({ maxHosts: 50 });
    rig.file([exchange(MIDNIGHT, '10.0.0.1', 5000, 0)]);
    for (let wave = 1; wave <= 10; wave++) {
      rig.file(Array.from({ length: 100 }, (_, index) => exchange(MIDNIGHT, `10.0.${wave}.${index}`, 1, 0)));
      expect(rig.count('series WHERE kind = 4')).toBe(50);
      rig.now += 7200;
      expect(await rig.retain()).toEqual({ hosts: 10, days: 0 });
    }
    rig.file([exchange(MIDNIGHT, '10.0.0.2', 2000, 0)]);
    const rows = await usageOf(rig);
    expect(rows.slice(0, 3).map(({ key }) => key)).toEqual(['10.0.0.1', '10.0.0.2', 'other']);
    expect(rows.reduce((sum, row) => sum + row.sentBytes, 0)).toBe(8000);
    expect(rows[2].p95.sentBytes).toBe(rows[2].sentBytes);
    expect(rig.count('series')).toBe(41 * 3 + 2);
    expect((await usageOf(rig, { scope: ['10.0.0.0/8'] })).map(({ key }) => key)).not.toContain('other');
  });

  it('counts age from the import, and thins a day stage by stage', async () => {
    const rig = seriesRig();
    rig.file([exchange(MIDNIGHT, '10.0.0.1', 7, 0, { l7: 'DNS' })]);
    rig.commit(
      rig.talkersEntry(MIDNIGHT, [
        { ip: '10.0.0.1', vlan: 0, name: null, local: true, sentBytes: 7, receivedBytes: 0 },
      ]),
    );
    const imported = rig.now;
    const stepsAfter = async (days) => {
      rig.now = imported + days * DAY;
      await rig.retain();
      const subjects = [{}, { host: '10.0.0.1' }, { host: '10.0.0.1', application: 'DNS' }];
      const all = await Promise.all(subjects.map((subject) => rig.ask('series', { ...ALL, ...subject })));
      expect(all.map(({ total }) => total.bytes)).toEqual([7, 7, 7]);
      return [...all.map(({ step }) => step), rig.count('talkers')];
    };
    expect(await stepsAfter(0.9)).toEqual([1, 300, 300, 1]);
    expect(await stepsAfter(2)).toEqual([300, 300, 300, 1]);
    expect(await stepsAfter(8)).toEqual([300, 300, 3600, 1]);
    expect(await stepsAfter(365)).toEqual([300, 300, DAY, 0]);
    rig.now = imported + 368 * DAY;
    await rig.retain();
    expect(['points', 'series', 'spans', 'days'].map(rig.count)).toEqual([0, 0, 0, 0]);
  });

  it('leaves a gap where a day has expired, and keeps the day after', async () => {
    const rig = seriesRig();
    rig.live(MIDNIGHT - 300, MIDNIGHT, 10);
    rig.now += 2 * DAY;
    rig.live(MIDNIGHT, MIDNIGHT + 301, 10);
    await rig.retain(1);
    const series = await rig.ask('series', { from: MIDNIGHT - 300, to: MIDNIGHT + 300, step: 300 });
    expect(series.rates.bytes).toEqual([null, 10]);
  });

  it('removes the oldest days until it fits its size, but never the latest', async () => {
    const rig = seriesRig();
    for (let day = 0; day < 6; day++) {
      const ips = Array.from({ length: 200 }, (_, index) => `10.0.0.${index}`);
      rig.file([0, 1, 2].flatMap((hour) => ips.map((ip) => exchange(MIDNIGHT + day * DAY + hour * 3600, ip, 1, 0))));
    }
    const daily = async () =>
      (await rig.ask('series', { from: MIDNIGHT, to: MIDNIGHT + 6 * DAY, step: DAY })).rates.bytes.map(Boolean);
    const size = rig.store.use(0, ({ db }) => db.serialize().length);
    expect(await rig.retain(366, size)).toMatchObject({ days: 0 });
    expect(await rig.retain(366, size - 1)).toMatchObject({ days: 1 });
    expect(await daily()).toEqual([false, true, true, true, true, true]);
    expect(await rig.retain(366, 1)).toMatchObject({ days: 4 });
    expect(rig.count(`points WHERE time < ${MIDNIGHT + 5 * DAY}`)).toBe(0);
    expect(await usageOf(rig, { by: 'network' })).toMatchObject([{ sentBytes: 600 }]);
  });

  it('takes an imported piece once, and again for a day that has expired', async () => {
    const rig = seriesRig();
    const piece = [exchange(MIDNIGHT - 1, '10.0.0.1', 1, 0), exchange(MIDNIGHT, '10.0.0.1', 20, 0)];
    const total = async () => (await rig.ask('series', { from: MIDNIGHT - 60, to: MIDNIGHT + 60 })).total.bytes;
    rig.import('a', piece);
    rig.import('a', piece);
    expect(await total()).toBe(21);
    rig.now += 2 * DAY;
    rig.import('b', [exchange(MIDNIGHT + 1, '10.0.0.1', 300, 0)]);
    await rig.retain(1);
    expect(await total()).toBe(320);
    rig.import('a', piece);
    expect(await total()).toBe(321);
  });

  it('keeps hosts apart when the historian and an import take turns', async () => {
    const live = seriesRig();
    const importing = seriesRig({ dataDir: live.dataDir });
    for (const at of [1, 2]) {
      live.file([exchange(MIDNIGHT, `10.0.0.${at}`, at, 0)]);
      importing.import(`piece ${at}`, [exchange(MIDNIGHT, `10.0.1.${at}`, 10 * at, 0)]);
    }
    const rows = (await usageOf(live)).map(({ key, sentBytes }) => `${key} ${sentBytes}`);
    expect(rows).toEqual(['10.0.1.2 20', '10.0.1.1 10', '10.0.0.2 2', '10.0.0.1 1']);
  });

  it('moves a damaged file aside and starts again', async () => {
    const rig = seriesRig();
    const path = seriesPath(rig.dataDir, 0);
    mkdirSync(dirname(path));
    writeFileSync(path, 'not a database'.repeat(100));
    const entry = rig.entry(batchOf([exchange(MIDNIGHT, '10.0.0.1', 1, 0)]));
    expect(() => rig.commit(entry)).toThrow('not a database');
    rig.store.rollback();
    rig.commit(entry);
    expect(rig.store.setAside.map(existsSync)).toEqual([true]);
    expect(await usageOf(rig)).toHaveLength(1);
  });

  it('refuses a file of a later format, and leaves it alone', () => {
    const rig = seriesRig();
    rig.store.use(0, ({ db }) => db.pragma('user_version = 2'));
    rig.store.rollback();
    expect(() => rig.file([exchange(MIDNIGHT, '10.0.0.1', 1, 0)])).toThrow(/has format 2.*upgrade wiretop/);
    expect(rig.store.setAside).toEqual([]);
  });
});
