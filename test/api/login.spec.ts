import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cookiesFrom, logIn, md5, send, sender, startApiService, withPassword } from '../support/api.js';
import { startRedis } from '../support/redis.js';
import { ADMIN_PASSWORD } from '../support/system.js';

let redis, api, admin;
const ME = '/api/v1/me';
const statusOf = async (client, ...args) => (await client(args[0] ?? ME, args[1])).status;
const addUser = async (name, password, rest) =>
  expect((await admin('/api/v1/users', { json: { name, password, ...rest } })).status).toBe(201);
const scryptCount = async () =>
  Number(/^wiretop_api_password_checks_total (\d+)/m.exec((await admin('/metrics')).text)[1]);

beforeAll(async () => {
  redis = await startRedis();
  api = await startApiService(redis);
  admin = await logIn(api.url);
});
afterAll(async () => {
  await api?.stop();
  await redis?.stop();
});

describe('passwords', () => {
  it('takes any Unicode password by the form, by Basic and by cookie', async () => {
    const password = `%eC+&<b> é:пароль🔑"${'x'.repeat(300)}`;
    await addUser('zoë', password);
    const asCurlSendsIt = Buffer.from(`user=zoë; password=${password}`).toString('latin1');
    const clients = [
      await logIn(api.url, 'zoë', password.normalize('NFD')),
      withPassword(api.url, 'zoë', password),
      sender(api.url, { cookie: asCurlSendsIt }),
      sender(api.url, { cookie: `user=zo%C3%AB; password=${encodeURIComponent(password)}` }),
    ];
    for (const client of clients) expect((await client(ME)).json).toMatchObject({ name: 'zoë', role: 'unprivileged' });
    expect(await statusOf(withPassword(api.url, 'zoë', password.slice(0, -1)))).toBe(401);
  });

  it.each(['user.', 'ntopng.user.'])('accepts an MD5 under %s, and replaces it with scrypt', async (spelling) => {
    const name = `old${spelling.length}`;
    await redis.client.mset(
      `${spelling}${name}.password`,
      md5('password'),
      `${spelling}${name}.allowed_nets`,
      '10.0.0.0/8',
    );
    const client = withPassword(api.url, name, 'password');
    expect((await client(ME)).json).toMatchObject({ role: 'unprivileged', allowedNetworks: ['10.0.0.0/8'] });
    expect(await redis.client.get(`${spelling}${name}.password`)).toMatch(/^\$scrypt\$/);
    expect(await statusOf(client)).toBe(200);
    expect(await statusOf(withPassword(api.url, name, md5('password')))).toBe(401);
  });

  it('lets redis-cli reset a password under the other spelling, which ends the sessions', async () => {
    await redis.client.set('ntopng.user.reset.password', md5('first'));
    const session = await logIn(api.url, 'reset', 'first');
    await redis.client.set('user.reset.password', md5('second'));
    expect(await statusOf(session)).toBe(401);
    expect(await statusOf(withPassword(api.url, 'reset', 'first'))).toBe(401);
    expect(await statusOf(withPassword(api.url, 'reset', 'second'))).toBe(200);
    expect(await redis.client.keys('*user.reset.password')).toEqual(['user.reset.password']);
  });

  it('runs scrypt once for a client that polls, even with many requests at once', async () => {
    await addUser('nagios', 'polling');
    const before = await scryptCount();
    const client = withPassword(api.url, 'nagios', 'polling');
    for (let round = 0; round < 2; round++) {
      expect(await Promise.all(Array.from({ length: 20 }, () => statusOf(client)))).toEqual(Array(20).fill(200));
    }
    expect((await scryptCount()) - before).toBe(1);
  });

  it('throttles guesses sent at once, on every way in, without locking out other addresses', async () => {
    await addUser('target', 'right');
    const from = '127.0.0.9';
    const guesses = Array.from({ length: 14 }, (_, n) =>
      statusOf(withPassword(api.url, 'target', `guess${n}`), ME, { from }),
    );
    expect((await Promise.all(guesses)).sort()).toEqual([...Array(10).fill(401), ...Array(4).fill(429)]);

    const right = withPassword(api.url, 'target', 'right');
    expect(await statusOf(right)).toBe(200);
    const refused = await right(ME, { from, headers: { 'x-forwarded-for': '192.0.2.1' } });
    expect([refused.status, Number(refused.headers['retry-after']) > 0]).toEqual([429, true]);
    const byForm = await send(api.url, '/authorize.html', { from, form: { user: 'target', password: 'right' } });
    expect(byForm.headers.location).toContain('error=throttled');
  });
});

describe('sessions', () => {
  it('gets a new id at each login, and drops the one it came with', async () => {
    const first = await logIn(api.url);
    const answer = await first('/authorize.html', { form: { user: 'admin', password: ADMIN_PASSWORD } });
    expect(answer.headers['set-cookie'][0]).toMatch(
      /^session=[0-9a-f]{32}; Max-Age=43200; Path=\/;.*HttpOnly; SameSite=Lax/,
    );
    expect(cookiesFrom(answer)).not.toContain(first.id);
    expect(await statusOf(first)).toBe(401);
  });

  it('is renewed by use, and ended by logout', async () => {
    const session = await logIn(api.url);
    await redis.client.expire(`sessions.${session.id}`, 100);
    expect(cookiesFrom(await session(ME))).toBe(session.cookie);
    expect(await redis.client.ttl(`sessions.${session.id}`)).toBeGreaterThan(43_000);
    await session('/lua/logout.lua', { headers: { 'sec-fetch-site': 'cross-site' } });
    expect(await statusOf(session)).toBe(200);
    expect((await session('/lua/logout.lua')).headers.location).toBe('/lua/login.lua');
    expect(await statusOf(session)).toBe(401);
  });

  it('takes the identity from the server, not from the user cookie', async () => {
    await addUser('eve', 'pw');
    const { id } = await logIn(api.url, 'eve', 'pw');
    expect((await send(api.url, ME, { headers: { cookie: `session=${id}; user=admin` } })).json.name).toBe('eve');
    expect(await statusOf(sender(api.url, { cookie: `session=${'0'.repeat(32)}; user=admin` }))).toBe(401);
  });

  it('ends all sessions on a password change, and gives the asker a new one', async () => {
    await addUser('mover', 'old');
    const [here, elsewhere] = [await logIn(api.url, 'mover', 'old'), await logIn(api.url, 'mover', 'old')];
    const change = (oldPassword) => here(`${ME}/password`, { json: { oldPassword, newPassword: 'new' } });
    expect((await change('wrong')).status).toBe(403);
    const renewed = sender(api.url, { cookie: cookiesFrom(await change('old')) });
    const clients = [here, elsewhere, withPassword(api.url, 'mover', 'old'), renewed];
    expect(await Promise.all(clients.map((client) => statusOf(client)))).toEqual([401, 401, 401, 200]);
  });

  it('applies a change of role, and a removal, to an open session', async () => {
    await addUser('temp', 'pw', { role: 'administrator' });
    const session = await logIn(api.url, 'temp', 'pw');
    expect(await statusOf(session, '/api/v1/users')).toBe(200);
    await admin('/api/v1/users/temp', { method: 'PATCH', json: { role: 'unprivileged' } });
    expect(await statusOf(session, '/api/v1/users')).toBe(403);
    await admin('/api/v1/users/temp', { method: 'DELETE' });
    expect(await statusOf(session)).toBe(401);
  });

  it('refuses a change without the right CSRF token', async () => {
    const change = (client, headers, extra) =>
      statusOf(client, '/api/v1/preferences', { method: 'PATCH', headers, json: { flow_max_idle: 30, ...extra } });
    const cookieOnly = sender(api.url, { cookie: admin.cookie });
    expect(await change(cookieOnly)).toBe(403);
    expect(await change(cookieOnly, { 'x-csrf-token': (await logIn(api.url)).csrfToken })).toBe(403);
    expect(await change(withPassword(api.url), { origin: 'http://elsewhere.example' })).toBe(403);
    expect(await redis.client.get('ntopng.prefs.flow_max_idle')).toBeNull();
    expect(await change(cookieOnly, {}, { csrf: admin.csrfToken })).toBe(200);
    expect(await change(withPassword(api.url))).toBe(200);
  });

  it('returns to the wanted page after login, and never to another site', async () => {
    const logInFor = async (referer, password = ADMIN_PASSWORD) =>
      (await send(api.url, '/authorize.html', { form: { user: 'admin', password, referer } })).headers.location;
    expect((await send(api.url, '/?page=TopHosts')).headers.location).toBe(
      '/lua/login.lua?referer=%2F%3Fpage%3DTopHosts',
    );
    expect(await logInFor('/lua/x.lua?a=1&b=%2F')).toBe('/lua/x.lua?a=1&b=%2F');
    expect(await logInFor('/lua/x.lua', 'wrong')).toBe('/lua/login.lua?error=invalid&referer=%2Flua%2Fx.lua');
    const foreign = [
      '//a.example',
      '/\\a.example',
      'https://a.example',
      '/\t/a.example',
      '/.//a.example',
      '/x\r\nA: b',
    ];
    for (const referer of foreign) expect(await logInFor(referer), referer).toBe('/');
  });
});

describe('API tokens', () => {
  const bearer = (token) => sender(api.url, { authorization: `Bearer ${token}` });

  it("act with their owner's rights until revoked, and are not stored", async () => {
    await addUser('bot', 'pw');
    const owner = withPassword(api.url, 'bot', 'pw');
    const { id, token } = (await owner('/api/v1/tokens', { json: { name: 'scraper' } })).json;
    expect((await bearer(token)(ME)).json.name).toBe('bot');
    expect(await statusOf(bearer(token), '/api/v1/users')).toBe(403);
    expect(await statusOf(bearer(token), '/api/v1/tokens', { json: { name: 'another' } })).toBe(403);
    expect(await statusOf(bearer(`wt1_${id}_${'0'.repeat(64)}`))).toBe(401);
    expect((await redis.client.hvals('wiretop:1:tokens')).join()).not.toContain(token.slice(-64));

    const others = (await admin('/api/v1/tokens', { json: { name: "admin's" } })).json;
    expect((await owner('/api/v1/tokens')).json).toMatchObject([{ id, lastUsed: expect.any(Number) }]);
    expect(await statusOf(owner, `/api/v1/tokens/${others.id}`, { method: 'DELETE' })).toBe(404);
    expect(await statusOf(owner, `/api/v1/tokens/${id}`, { method: 'DELETE' })).toBe(204);
    expect(await statusOf(bearer(token))).toBe(401);
  });

  it('expire', async () => {
    const { token } = (
      await admin('/api/v1/tokens', { json: { name: 'brief', expires: Math.ceil(Date.now() / 1000) + 2 } })
    ).json;
    await expect.poll(() => statusOf(bearer(token))).toBe(401);
  });

  it('do not pass to a later user of the same name', async () => {
    await addUser('heir', 'pw');
    const { token } = (await withPassword(api.url, 'heir', 'pw')('/api/v1/tokens', { json: { name: 'old' } })).json;
    await redis.client.del('user.heir.password');
    await addUser('heir', 'other');
    expect(await statusOf(bearer(token))).toBe(401);
  });
});

describe('managing users', () => {
  it('keeps admin, refuses bad input by name, and shows no hash', async () => {
    expect(await statusOf(admin, '/api/v1/users/admin', { method: 'DELETE' })).toBe(409);
    expect(await statusOf(admin, '/api/v1/users/admin', { method: 'PATCH', json: { role: 'unprivileged' } })).toBe(409);
    expect(await statusOf(admin, '/api/v1/users', { json: { name: 'admin', password: 'x' } })).toBe(409);
    expect(await statusOf(admin, '/api/v1/users/nobody', { method: 'PATCH', json: { password: 'x' } })).toBe(404);
    const bad = await admin('/api/v1/users', { json: { name: 'a b', password: '', allowedNetworks: '10.0.0.0/33' } });
    expect(bad.json.error.message).toMatch(/password: .*allowedNetworks.*10.0.0.0\/33.*name: /);
    expect((await admin('/api/v1/users')).text).not.toContain('scrypt');
  });

  it('grants nothing for allowed networks that cannot be read', async () => {
    await redis.client.mset('user.typo.password', md5('pw'), 'user.typo.allowed_nets', '10.0.0/8x');
    expect((await withPassword(api.url, 'typo', 'pw')(ME)).json.allowedNetworks).toEqual([]);
  });
});
