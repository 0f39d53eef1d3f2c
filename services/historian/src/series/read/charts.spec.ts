import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exchange, seriesRig } from '../../../../../test/support/series.js';
import { chooseStep, cover, stepCount } from './steps.js';

const MIDNIGHT = 1_700_006_400;

describe('time series', () => {
  it('give a steady stream the same rate at every step, for the interface, its host and its application', async () => {
    const rig = seriesRig();
    rig.live(MIDNIGHT - 1000, MIDNIGHT + 4000, 625_000);
    for (const subject of [
      {},
      { host: '10.0.0.1' },
      { application: 'unknown' },
      { network: 'office' },
      { uplink: true },
    ]) {
      for (const last of [600, 3600, 86_400, 31 * 86_400, 366 * 86_400]) {
        const series = await rig.ask('series', { ...subject, last });
        expect(new Set(series.rates.bytes.filter((rate) => rate !== null))).toEqual(new Set([625_000]));
        expect([series.average.bytes, series.peak.bytes, series.p95.bytes]).toEqual([625_000, 625_000, 625_000]);
        expect(series.rates.bytes.length).toBeLessThanOrEqual(400);
      }
    }
    expect((await rig.ask('series', { last: 300 })).step).toBe(1);
  });

  it('tell a quiet network from one that nobody watched', async () => {
    const rig = seriesRig();
    rig.live(MIDNIGHT, MIDNIGHT + 60, 100);
    rig.live(MIDNIGHT + 60, MIDNIGHT + 120, 0);
    rig.live(MIDNIGHT + 180, MIDNIGHT + 241, 100);
    const series = await rig.ask('series', { from: MIDNIGHT - 60, to: MIDNIGHT + 240, step: 60 });
    expect(series.rates.bytes).toEqual([null, 100, 0, null, 100]);
  });

  it("open on a file's own span, however old", async () => {
    const rig = seriesRig();
    rig.file([exchange(1_000_000_000, '10.0.0.1', 1, 2), exchange(1_000_000_009, '10.0.0.1', 3, 4)]);
    const series = await rig.ask('series');
    expect(series).toMatchObject({ from: 1_000_000_000, to: 1_000_000_010, total: { bytes: 10 } });
    expect(series.rates.bytes).toEqual([3, 0, 0, 0, 0, 0, 0, 0, 0, 7]);
  });

  it('sum to exactly what lies in the range, whatever the step', async () => {
    const rig = seriesRig();
    const times = fc.sample(fc.integer({ min: MIDNIGHT, max: MIDNIGHT + 4 * 86_400 }), 400);
    rig.file(times.map((time) => exchange(time, '10.0.0.1', 1, 0)));
    const moment = fc.integer({ min: MIDNIGHT - 1000, max: MIDNIGHT + 5 * 86_400 });
    const subject = fc.constantFrom({}, { host: '10.0.0.1' });
    await fc.assert(
      fc.asyncProperty(moment, moment, fc.integer({ min: 2, max: 500 }), subject, async (a, b, points, named) => {
        const { from, to, total } = await rig.ask('series', {
          ...named,
          from: Math.min(a, b),
          to: Math.max(a, b) + 1,
          points,
        });
        expect(total.bytes).toBe(times.filter((time) => time >= from && time < to).length);
      }),
      { numRuns: 40 },
    );
  });

  it('cover a range without hole or overlap, in no more points than asked', () => {
    fc.assert(
      fc.property(
        fc.nat(2e9),
        fc.integer({ min: 1, max: 2e9 }),
        fc.integer({ min: 2, max: 2000 }),
        (from, length, points) => {
          const range = { from, to: from + length };
          const pieces = cover(range, [1, 300, 3600, 86_400]);
          expect([...pieces.map((piece) => piece.from), range.to]).toEqual([from, ...pieces.map((piece) => piece.to)]);
          expect(stepCount(range, chooseStep(range, 1, points))).toBeLessThanOrEqual(points);
        },
      ),
    );
  });

  it('rank the largest, and put the rest in "other"', async () => {
    const rig = seriesRig();
    rig.file(['DNS', 'TLS', 'SSH'].map((l7, index) => exchange(MIDNIGHT, '10.0.0.1', 10 ** index, 0, { l7 })));
    for (const query of [{ by: 'application' }, { by: 'application', host: '10.0.0.1' }]) {
      const top = await rig.ask('seriesTop', { ...query, limit: 1 });
      expect(top).toMatchObject({
        total: 3,
        items: [{ key: 'SSH', total: { bytes: 100 } }],
        other: { total: { bytes: 11 } },
      });
    }
  });

  it("add up a minute's talkers from its parts", async () => {
    const rig = seriesRig();
    const talker = (ip, sentBytes) => ({ ip, vlan: 0, name: null, local: true, sentBytes, receivedBytes: 1 });
    rig.commit(rig.talkersEntry(MIDNIGHT - 60, [talker('10.0.0.9', 99)]));
    rig.commit(rig.talkersEntry(MIDNIGHT, [talker('10.0.0.1', 5), talker('10.0.0.2', 7)]));
    rig.commit(rig.talkersEntry(MIDNIGHT, [talker('10.0.0.1', 5)]));
    const { from, items } = await rig.ask('seriesTalkers');
    expect([from, ...items.map(({ key, bytes }) => [key, bytes])]).toEqual([
      MIDNIGHT,
      ['10.0.0.1', 12],
      ['10.0.0.2', 8],
    ]);
    expect((await rig.ask('seriesTalkers', { scope: ['10.0.0.2/32'] })).items).toHaveLength(1);
  });

  it('show a restricted user only the hosts and whole networks that are allowed', async () => {
    const rig = seriesRig();
    rig.file([
      exchange(MIDNIGHT, '10.0.0.1', 1, 0),
      exchange(MIDNIGHT, '10.1.0.1', 20, 0),
      exchange(MIDNIGHT, '10.1.9.1', 300, 0),
    ]);
    const scope = ['10.0.0.0/16', '10.1.0.0/24'];
    await expect(rig.ask('series', { scope, host: '10.1.9.1' })).rejects.toMatchObject({ code: 'not-found' });
    await expect(rig.ask('series', { scope, network: 'guests' })).rejects.toMatchObject({ code: 'not-found' });
    const top = await rig.ask('seriesTop', { scope, by: 'host', limit: 1 });
    expect(top).toMatchObject({ total: 2, items: [{ key: '10.1.0.1' }], other: { total: { bytes: 1 } } });
    const keysOf = async (by) =>
      (await rig.ask('seriesUsage', { scope, by, period: 'day' })).items.map(({ key }) => key);
    expect(await keysOf('host')).toEqual(['10.1.0.1', '10.0.0.1']);
    expect(await keysOf('network')).toEqual(['10.0.0.0/16']);
  });

  it('are empty, not an error, before anything is stored', async () => {
    const series = await seriesRig().ask('series');
    expect(series).toMatchObject({ extent: null, total: { bytes: 0 } });
    expect(new Set(series.rates.bytes)).toEqual(new Set([null]));
  });
});
