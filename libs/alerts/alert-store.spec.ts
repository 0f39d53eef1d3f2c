import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { startRedis } from '../../test/support/redis.js';
import { AlertStore, MAX_CLOSED } from './alert-store.js';
import { NtopngRules } from './ntopng-rules.js';
import { scriptAlert } from './own-alerts.js';

let redis, store;
beforeAll(async () => (store = new AlertStore((redis = await startRedis()).client)));
beforeEach(() => redis.client.flushall());
afterAll(() => redis.stop());

const write = (id, fields, isNew = true) => ({
  alert: { ...scriptAlert({ id, level: 'warning', code: 0, message: id }), ...fields },
  isNew,
});

async function announced() {
  const all = [];
  while (await store.drainOutbox(async (events) => void all.push(...events)));
  return all.map(({ event, alert }) => `${event} ${alert.id}`);
}

describe('the alert store', () => {
  it('announces an opening and a closing once, however often they are saved', async () => {
    const life = [write('a', { closed: null }), write('a', { closed: null }), write('a'), write('a')];
    await store.save([...life, ...life]);
    expect(await announced()).toEqual(['opened a', 'closed a']);
    expect(await store.openAlerts()).toEqual([]);
  });

  it('does not bring back an open alert that was deleted', async () => {
    await store.save([write('a', { closed: null })]);
    await store.remove(['a']);
    await store.save([write('a', { closed: null }, false)]);
    expect(await store.ids()).toEqual([]);
  });

  it('keeps an acknowledgement through later changes, and gives a reader only those', async () => {
    await store.save([write('a', { closed: null }), write('b')]);
    await store.acknowledge(['a', 'absent'], { by: 'admin', at: 1 });
    const { position } = await store.changesSince({ generation: '', revision: '0' });
    await store.save([write('a', {}, false)]);
    expect(await store.changesSince(position)).toMatchObject({
      size: 2,
      changed: [{ alert: { id: 'a' }, sequence: 1, acknowledged: { by: 'admin' } }],
    });
  });

  it('lets old info give way to new info alone, and counts it', async () => {
    const trivia = Array.from({ length: MAX_CLOSED.info + 3 }, (_, at) => write(`i${at}`, { level: 'info' }));
    await store.save([write('warning'), write('open', { level: 'info', closed: null }), ...trivia]);
    const ids = await store.ids();
    expect(ids).toHaveLength(MAX_CLOSED.info + 2);
    expect(ids).toEqual(expect.arrayContaining(['warning', 'open', 'i3']));
    expect((await store.losses()).evicted).toBe(3);
  });

  it('keeps announcements that could not be queued', async () => {
    await store.save([write('a')]);
    await expect(store.drainOutbox(() => Promise.reject(new Error('away')))).rejects.toThrow('away');
    expect(await announced()).toEqual(['opened a']);
  });
});

describe("ntopng's rule hashes", () => {
  it('give a rule for each clause, name what is wrong, and lose only the clause that is removed', async () => {
    const rules = new NtopngRules(redis.client);
    await redis.client.hset('ntopng.prefs.alerts_5mins', '10.0.0.1@7', 'bytes;gt;1000000, dns;x;5,volume;gt;1,');
    const read = await rules.read();
    expect(read.rules).toMatchObject([
      { host: '10.0.0.1@7', period: '5minutes', metric: 'bytes', operator: 'gt', value: 1e6 },
      { metric: 'dns', operator: 'eq', value: 5 },
    ]);
    expect(read.problems).toEqual([expect.stringContaining('volume;gt;1')]);
    expect(await rules.remove(read.rules[0].id)).toBe(true);
    expect((await rules.read()).rules).toEqual([read.rules[1]]);
  });
});
