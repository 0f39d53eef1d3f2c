import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { logIn, send, sender, startApiService, withPassword } from '../support/api.js';
import { runWiretop, scratchDir } from '../support/cli.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/wait.js';

const ME = '/api/v1/me';
const NO_PASSWORD = { env: { WIRETOP_ADMIN_PASSWORD: '' } };
const passwordsIn = (...runs) =>
  runs.flatMap(({ stdout }) => [...stdout.matchAll(/password: (\S+)/g)].map((match) => match[1]));

async function stoppedAtEnd(starting) {
  const started = await starting;
  onTestFinished(() => started.stop());
  return started;
}

describe('the first start', () => {
  it('makes one password for all replicas, prints it once, and shares sessions', async () => {
    const redis = await stoppedAtEnd(startRedis());
    const [one, two] = await Promise.all([1, 2].map(() => stoppedAtEnd(startApiService(redis, [], NO_PASSWORD))));
    const [password, ...more] = passwordsIn(one, two);
    expect(more).toEqual([]);
    expect((await withPassword(one.url, 'admin', 'admin')(ME)).status).toBe(401);
    const { cookie } = await logIn(one.url, 'admin', password);
    expect((await sender(two.url, { cookie })(ME)).status).toBe(200);

    expect(await one.stop()).toBe(0);
    const later = await stoppedAtEnd(startApiService(redis));
    expect(later.stdout).toBe(`wiretop is at ${later.url}/\n`);
    expect((await withPassword(later.url)(ME)).status).toBe(401);
  });

  it('applies again when Redis is flushed, and the login stays shut', async () => {
    const redis = await stoppedAtEnd(startRedis());
    const api = await stoppedAtEnd(startApiService(redis, [], NO_PASSWORD));
    const old = withPassword(api.url, 'admin', passwordsIn(api)[0]);
    expect((await old(ME)).status).toBe(200);
    await redis.client.flushall();
    for (const client of [old, sender(api.url), withPassword(api.url, 'admin', '')])
      expect((await client(ME)).status).toBe(401);
    await expect.poll(() => passwordsIn(api)).toHaveLength(2);
    expect((await withPassword(api.url, 'admin', passwordsIn(api)[1])(ME)).status).toBe(200);
  });
});

describe('without Redis', () => {
  it('is alive but not ready, and recovers by itself each time', async () => {
    const dir = scratchDir();
    const api = await stoppedAtEnd(startApiService({ path: join(dir, 'redis.sock') }, [], { wait: false }));
    const statuses = () =>
      Promise.all(['/healthz', '/readyz', ME].map(async (path) => (await withPassword(api.url)(path)).status));
    await expect.poll(() => statuses().catch(() => null)).toEqual([200, 503, 503]);
    expect(api.stdout).toBe('');
    for (let round = 0; round < 2; round++) {
      const redis = await stoppedAtEnd(startRedis({ dir }));
      await expect.poll(async () => (await send(api.url, '/readyz')).status).toBe(200);
      expect(await statuses()).toEqual([200, 200, 200]);
      await redis.stop();
      await expect.poll(statuses).toEqual([200, 503, 503]);
    }
    expect(await api.stop()).toBe(0);
  });

  it('waits while Redis loads its data, and does not take that for a first start', async () => {
    const first = await stoppedAtEnd(startRedis());
    const api = await stoppedAtEnd(startApiService(first, [], NO_PASSWORD));
    await Promise.all(Array.from({ length: 5000 }, (_, n) => first.client.set(`filler${n}`, n)));
    await first.stop();

    const args = ['--key-load-delay', '2000'];
    const loaded = stoppedAtEnd(startRedis({ dir: first.dir, args }));
    const ask = (...command) => String(execFileSync('redis-cli', ['-s', first.path, ...command], { stdio: 'pipe' }));
    await until('Redis to be loading', () => /^loading:1/m.test(ask('info', 'persistence')));
    expect((await send(api.url, '/readyz')).status).toBe(503);
    ask('config', 'set', 'key-load-delay', '0');
    await loaded;
    await expect.poll(async () => (await send(api.url, '/readyz')).status).toBe(200);
    expect(passwordsIn(api)).toHaveLength(1);
    expect((await withPassword(api.url, 'admin', passwordsIn(api)[0])(ME)).status).toBe(200);
  });
});

describe('a fault at the start', () => {
  it('is one line with the remedy', async () => {
    const redis = await stoppedAtEnd(startRedis());
    const api = await stoppedAtEnd(startApiService(redis));
    const cases = [
      [[], /in use.*-w/],
      [['-w', '0'], /both HTTP and HTTPS/],
      [['-W', '1'], /does not exist.*wiretop cert/],
      [['-1', '/no/such/folder'], /no folder.*-1/],
      [['-u', '/no/such/folder/users'], /users file.*-u/],
    ];
    for (const [args, message] of cases) {
      const run = await runWiretop([
        'api',
        '-s',
        '-d',
        scratchDir(),
        '-r',
        redis.path,
        '-w',
        `127.0.0.1:${api.port}`,
        ...args,
      ]);
      expect([run.status, run.stderr.trim().split('\n')]).toEqual([2, [expect.stringMatching(message)]]);
    }
  });
});

describe('-l and -q', () => {
  it('-l lets everyone in, but not the pages of other sites', async () => {
    const api = await stoppedAtEnd(startApiService(await stoppedAtEnd(startRedis()), ['-l']));
    const me = (await send(api.url, ME, { headers: { host: 'monitor.example' } })).json;
    expect(me).toMatchObject({ role: 'administrator', via: 'open' });
    const change = async (headers) =>
      (await send(api.url, '/api/v1/preferences', { method: 'PATCH', json: {}, headers })).status;
    expect(await change()).toBe(200);
    expect(await change({ origin: 'http://elsewhere.example' })).toBe(403);
    expect(await change({ origin: 'http://proxy.example', 'x-csrf-token': me.csrfToken })).toBe(200);
  });

  it('-l 0 lets in this machine only, and -q keeps real sessions only', async () => {
    const redis = await stoppedAtEnd(startRedis());
    const api = await stoppedAtEnd(startApiService(redis, ['-l', '0', '-q']));
    const status = async (headers) => (await send(api.url, ME, { headers })).status;
    expect(await status()).toBe(200);
    expect(await status({ host: 'rebound.example' })).toBe(401);
    const proxied = { 'x-forwarded-for': '192.0.2.7' };
    expect(await status(proxied)).toBe(401);
    expect(await status({ ...proxied, cookie: 'session=anything; user=admin' })).toBe(401);
    const { id, cookie } = await logIn(api.url);
    expect(await status({ ...proxied, cookie })).toBe(200);
    expect(await redis.client.ttl(`sessions.${id}`)).toBeGreaterThan(365 * 86_400);
  });
});
