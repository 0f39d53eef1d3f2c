import { describe, expect, it } from 'vitest';
import { exchange, seriesRig } from '../../../../../test/support/series.js';

const at = (iso) => Date.parse(iso) / 1000;

/** 10.0.0.1 sends in each 5 minutes what `sent(index)` says, and receives 2 bytes. */
function steady(from, periods, sent = () => 1) {
  const rig = seriesRig();
  const records = Array.from({ length: periods }, (_, index) =>
    exchange(at(from) + 300 * index, '10.0.0.1', sent(index), 2),
  );
  rig.file([...records, exchange(at(from) + 300 * periods - 1, '192.0.2.9', 1, 1)]);
  return rig;
}

describe('usage', () => {
  it.each([
    ['Europe/Berlin', '2024-03-31', '2024-03-30T23:00Z', 23],
    ['Europe/Berlin', '2024-10-27', '2024-10-26T22:00Z', 25],
    ['Asia/Kolkata', '2024-05-01', '2024-04-30T18:30Z', 24],
    ['Asia/Kathmandu', '2024-05-01', '2024-04-30T18:15Z', 24],
    ['Australia/Lord_Howe', '2024-10-06', '2024-10-05T13:30Z', 23.5],
    ['America/Santiago', '2024-09-08', '2024-09-08T04:00Z', 23],
    ['America/Havana', '2024-11-03', '2024-11-03T04:00Z', 25],
  ])('counts the day in %s on %s', async (zone, date, start, hours) => {
    const rig = steady(new Date((at(start) - 2 * 86_400) * 1000).toISOString(), 5 * 288);
    const { items, next } = await rig.ask('seriesUsage', { by: 'host', period: 'day', zone, date });
    const span = { date, from: at(start), to: at(start) + hours * 3600 };
    expect(items).toMatchObject([{ ...span, key: '10.0.0.1', sentBytes: hours * 12, receivedBytes: hours * 24 }]);
    const all = await rig.ask('seriesUsage', { by: 'network', period: 'day', zone, count: 7 });
    expect(all.items.reduce((sum, row) => sum + row.sentBytes, 0)).toBe(5 * 288);
    expect(all.periods).toContainEqual(expect.objectContaining(span));
    expect(all.periods).toContainEqual(expect.objectContaining({ date: next, from: span.to }));
  });

  it('starts weeks on Monday and months on the first', async () => {
    const rig = steady('2024-02-28T00:00Z', 7 * 288);
    const rowsOf = async (period) => {
      const { items } = await rig.ask('seriesUsage', { by: 'host', key: '10.0.0.1', period, count: 3, sort: 'date' });
      return items.map(({ date, sentBytes }) => [date, sentBytes / 288]);
    };
    expect(await rowsOf('week')).toEqual([
      ['2024-02-26', 5],
      ['2024-03-04', 2],
    ]);
    expect(await rowsOf('month')).toEqual([
      ['2024-02-01', 2],
      ['2024-03-01', 5],
    ]);
  });

  it('drops the highest 5% of the 5-minute points, and counts quiet ones but not gaps', async () => {
    const p95Of = async (rig) => (await rig.ask('seriesUsage', { by: 'host', period: 'month' })).items[0].p95.sentBytes;
    expect(await p95Of(steady('2024-05-01T00:00Z', 100, (index) => 300 * (index + 1)))).toBe(95);
    expect(await p95Of(steady('2024-05-01T00:00Z', 100, (index) => (index < 5 ? 3000 : 0)))).toBe(0);
    expect(await p95Of(steady('2024-05-01T00:00Z', 100, (index) => (index < 6 ? 3000 : 0)))).toBe(10);
  });

  it('names a zone that does not exist', async () => {
    const asked = seriesRig().ask('seriesUsage', { by: 'host', period: 'day', zone: 'Mars/Olympus' });
    await expect(asked).rejects.toThrow('"Mars/Olympus" is not a time zone');
  });
});
