// Pages over HTTP, and the `ntop` class, on an api without a collector.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Publisher } from 'zeromq';
import { logIn, send, sender, startApiService, withPassword } from '../support/api.js';
import { runWiretop, scratchDir } from '../support/cli.js';
import { PREAMBLE, ScriptsDir } from '../support/lua.js';
import { startRedis } from '../support/redis.js';

const scripts = new ScriptsDir();
const data = scratchDir();
let redis, api, admin, guest;

beforeAll(async () => {
  redis = await startRedis();
  api = await startApiService(redis, ['-2', scripts.path, '-d', data]);
  admin = withPassword(api.url);
  await admin('/api/v1/users', { json: { name: 'guest', password: 'secret' } });
  guest = withPassword(api.url, 'guest', 'secret');
});
afterAll(async () => {
  await api?.stop();
  await redis?.stop();
});

describe('requests', () => {
  it('need a login, and under admin/ an administrator, however the path is spelled', async () => {
    const [page, guarded] = [scripts.page('print("in")'), scripts.page('print("in")', 'admin/x')];
    expect((await send(api.url, page)).status).toBe(302);
    expect((await send(api.url, '/lua/login.lua')).status).toBe(200);
    expect([(await guest(page)).text, (await admin(guarded)).text]).toEqual(['in', 'in']);
    for (const path of [guarded, '/lua/%61dmin/x.lua', '/lua/admin%2fx.lua'])
      expect((await guest(path)).status).toBe(403);
    for (const path of ['/lua/a/../admin/x.lua', '/lua//admin/x.lua']) expect((await guest(path)).status).toBe(400);
    for (const path of ['/lua/none.lua', '/lua/modules/lua_utils.lua', `${page}/x.lua`]) {
      expect((await admin(path)).status).toBe(404);
    }
  });

  it('reach the script as in ntopng, without credentials', async () => {
    const session = await logIn(api.url);
    const withCookie = sender(api.url, { cookie: `${session.cookie}; theme=dark`, 'user-agent': 'tester' });
    const seen = await scripts.value(withCookie, 'return {_GET, _SESSION, _COOKIE, _SERVER}', '?a=%3Cb%3E+%C3%A9');
    expect(seen).toMatchObject([{ a: '_b_ é' }, { user: 'admin' }, { theme: 'dark' }, { HTTP_USER_AGENT: 'tester' }]);
    expect(JSON.stringify(seen)).not.toContain(session.id);
  });

  it('show the file and line of an error to administrators only', async () => {
    const page = scripts.page(`${PREAMBLE}sendHTTPHeader("text/html")\nerror("boom")`, 'broken');
    expect(await admin(page)).toMatchObject({ status: 500, text: expect.stringContaining('lua/broken.lua:5: boom') });
    expect(await guest(page)).toMatchObject({ status: 500, text: expect.not.stringMatching(/broken|boom/) });
  });

  it('are not served with a missing overlay', async () => {
    const { status, stderr } = await runWiretop(['api', '-s', '-d', data, '-r', redis.path, '-3', join(data, 'none')]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('Check the value of -3')]);
  });
});

describe('printed headers', () => {
  it('give the status and headers, but not the framing or the login', async () => {
    const head =
      'HTTP/1.1 404 Gone\r\nContent-Type: text/csv\nX-A: b\r\nContent-Length: 1\r\nSet-Cookie: session=x\r\nSet-Cookie: c=d';
    const answer = await admin(scripts.page(`print(${JSON.stringify(`${head}\r\n\r\nbody\r\n\r\nmore`)})`));
    expect(answer).toMatchObject({
      status: 404,
      text: 'body\r\n\r\nmore',
      headers: { 'x-a': 'b', 'set-cookie': ['c=d'] },
    });
    expect(answer.headers['content-type']).toContain('text/csv');
  });

  it.each(['HTTP/1.1 101 Switching\\r\\n\\r\\n', 'HTTP/1.1 200 OK\\r\\nX: a\\rY: b\\r\\n\\r\\n'])(
    '%s is an error',
    async (head) => {
      expect((await admin(scripts.page(`print("${head}")`))).status).toBe(500);
    },
  );

  it.each([
    ['/lua/a.lua?b=1', '/lua/a.lua?b=1'],
    ['other.lua', '/lua/other.lua'],
    ['//elsewhere.invalid/x', '/'],
    ['/x\r\nSet-Cookie: a=b', '/x%0D%0ASet-Cookie:%20a=b'],
  ])('redirect %j to %s', async (wanted, location) => {
    const answer = await admin(`${scripts.page('print(ntop.httpRedirect(_GET.to))')}?to=${encodeURIComponent(wanted)}`);
    expect(answer).toMatchObject({ status: 302, headers: { location } });
  });
});

describe('Redis', () => {
  it("holds any user's strings, hashes and sets", async () => {
    await redis.client.sadd('my.set', 'a');
    const seen = await scripts.value(
      guest,
      `ntop.setCache("my.key", "\\255é") ntop.setHashCache("my.hash", "f", 3e9) ntop.setHashCache("my.hash", "g", "")
      ntop.delHashCache("my.hash", "g")
      local seen = {#ntop.getCache("my.key"), ntop.getHashCache("my.hash", "f"), ntop.getHashKeysCache("my.hash"),
        ntop.getCache("my.hash"), ntop.getMembersCache("my.set"), ntop.setPopCache("my.set")}
      ntop.delCache("my.key")
      return {seen, ntop.getCache("my.key"), ntop.getHashKeysCache("none") == nil}`,
    );
    expect(seen).toEqual([[3, '3000000000', { f: '' }, '', ['a'], 'a'], '', true]);
  });

  it("keeps accounts, sessions, settings and wiretop's keys from an unprivileged user", async () => {
    const session = await logIn(api.url);
    await redis.client.set('ntopng.prefs.flow_max_idle', '77');
    const keys = ['user.admin.password', 'user.guest.group', `sessions.${session.id}`, 'ntopng.prefs.flow_max_idle'];
    keys.push('wiretop:1:users-revision', 'ntopng.user.guest.group', 'ntopng.prefs.guest.name');
    const before = await redis.client.mget(keys);
    const seen = await scripts.value(
      guest,
      `local seen = ""
      for _, key in ipairs({"${keys.join('", "')}"}) do
        seen = seen .. ntop.getCache(key) ntop.delCache(key) ntop.setCache(key, "administrator")
      end
      return {seen, ntop.getUsers(), ntop.getPrefs().flow_max_idle or "none", ntop.addUser("a", "A", "pw") or "refused",
        ntop.resetUserPassword("admin", "admin", "x", "y") or "refused"}`,
    );
    const own = { guest: { full_name: '', group: 'unprivileged', allowed_nets: '0.0.0.0/0,::/0' } };
    expect(seen).toEqual(['', own, 'none', 'refused', 'refused']);
    expect(await redis.client.mget(keys)).toEqual(before);
    const forAdmin = await scripts.value(admin, `return {ntop.getPrefs().flow_max_idle, ntop.getCache("${keys[2]}")}`);
    expect(forAdmin).toEqual([77, '']);
  });
});

describe('users', () => {
  it('are added, changed and removed in both spellings', async () => {
    const users = await scripts.value(
      admin,
      `assert(ntop.addUser("old", "Old", "one") and not ntop.addUser("old", "Old", "one"))
      assert(ntop.addUser("new", "New", "one", "administrator", "10.0.0.0/8") and ntop.addUser("gone", "", "one"))
      assert(ntop.resetUserPassword("old", "one", "two") and ntop.deleteUser("gone"))
      return ntop.getUsers()`,
    );
    expect(Object.keys(users).sort()).toEqual(['admin', 'guest', 'new', 'old']);
    expect(users.new).toMatchObject({
      full_name: 'New',
      group: 'administrator',
      password: expect.stringContaining('scrypt'),
    });
    const change =
      'return {ntop.resetUserPassword("old", "bad", "x") or false, ntop.resetUserPassword("old", "old", "two", "3")}';
    expect(await scripts.value(withPassword(api.url, 'old', 'two'), change)).toEqual([false, true]);
  });

  it('are not changed by a link from elsewhere', async () => {
    const { cookie, csrfToken } = await logIn(api.url);
    const page = scripts.page('print(ntop.addUser(_GET.name, "", "pw"))');
    const add = async (query, headers = {}) =>
      (await send(api.url, `${page}?${query}`, { headers: { cookie, ...headers } })).text;
    expect([await add('name=u1'), await add('name=u1', { referer: 'http://elsewhere.invalid/' })]).toEqual([
      'nil',
      'nil',
    ]);
    expect([await add(`name=u1&csrf=${csrfToken}`), await add('name=u2', { referer: api.url + page })]).toEqual([
      'true',
      'true',
    ]);
  });
});

describe('SQLite', () => {
  const file = join(data, 'notes.db');
  new Database(file).exec("CREATE TABLE t (a, b); INSERT INTO t VALUES (5497558138880, NULL), (1.5, 'é')").close();

  it('is read', async () => {
    const seen = await scripts.value(
      guest,
      `require "sqlite_utils"
      return {ntop.execQuery("${file}", "SELECT * FROM t"), ntop.execQuery("${file}x", "SELECT 1") or "missing",
        sqlite3.open("${file}"):nrows("SELECT a FROM t")(), wiretop.sql("${file}", "SELECT a FROM t WHERE b = ?", "é").rows}`,
    );
    const rows = [
      { a: '5497558138880', b: 'NULL' },
      { a: '1.5', b: 'é' },
    ];
    expect(seen).toEqual([rows, 'missing', { a: 5497558138880 }, [[1.5]]]);
  });

  it.each([
    'DELETE FROM t RETURNING a',
    `VACUUM INTO '${data}/copy'`,
    `ATTACH '${file}' AS o`,
    'SELECT 1; DROP TABLE t',
  ])('refuses %s', async (sql) => {
    const source = `return {ntop.execQuery("${file}", "${sql}"), #ntop.execQuery("${file}", "SELECT * FROM t")}`;
    expect(await scripts.value(admin, source)).toEqual([[], 2]);
    expect(existsSync(join(data, 'copy'))).toBe(false);
  });

  it('is held to the time limit', async () => {
    const endless = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n';
    const hurried = await startApiService(redis, ['-2', scripts.path, '-d', data, '--script-timeout', '1']);
    const answer = await withPassword(hurried.url)(scripts.page(`ntop.execQuery("${file}", "${endless}")`));
    // It could not stop while the query's process ran.
    expect([answer.text, await hurried.stop()]).toEqual([expect.stringContaining('time limit of 1 s'), 0]);
  });
});

it("keeps a script's own RRD between requests", async () => {
  const start = 'local path, t = dirs.workingdir .. "/mine.rrd", 4000000000 ';
  await scripts.value(
    admin,
    `${start} assert(not ntop.exists(path))
    ntop.rrd_create(path, 10, "DS:sent:DERIVE:60:U:U", "DS:load:GAUGE:60:U:U", "RRA:AVERAGE:0.5:1:100")
    for i = 0, 2 do ntop.rrd_update(path, t + 10 * i .. ":" .. 5e12 + 100 * i * i .. ":" .. i) end`,
  );
  const seen = await scripts.value(
    admin,
    `${start} return {{ntop.rrd_fetch(path, "AVERAGE", t, t + 20)}, ntop.exists(path), os.remove(path),
      (pcall(ntop.rrd_update, path, "N:1:1"))}`,
  );
  const rows = [
    [10, 1],
    [30, 2],
    [null, null],
  ];
  expect(seen).toEqual([[4e9, 10, ['sent', 'load'], rows, 4e9 + 30], true, true, false]);
});

it('fetches over HTTP', async () => {
  const server = createServer((request, response) => response.end(request.headers.authorization)).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}/`;
  const seen = await scripts.value(
    admin,
    `return {ntop.httpGet("${url}", "a", "b"), ntop.httpGet("file://${data}") or "none"}`,
  );
  server.close();
  expect(seen).toMatchObject([
    { CONTENT: 'Basic YTpi', CONTENT_LEN: 10, RESPONSE_CODE: 200, EFFECTIVE_URL: url },
    'none',
  ]);
});

it('receives over ZMQ', async () => {
  const publisher = new Publisher({ linger: 0 });
  await publisher.bind('tcp://127.0.0.1:*');
  const timer = setInterval(() => void publisher.send([Buffer.from('flow'.padEnd(40, '\0')), '{"8":"10.0.0.1"}']), 20);
  const source = `ntop.zmq_connect("${publisher.lastEndpoint}", "flow") local body = ntop.zmq_receive() ntop.zmq_disconnect() return body`;
  const body = await scripts.value(admin, source).finally(() => clearInterval(timer));
  publisher.close();
  expect(body).toBe('{"8":"10.0.0.1"}');
});

it('describes the system, and names what it knows', async () => {
  await redis.client.set('ntopng.dns.cache.10.0.0.1', 'printer');
  const seen = await scripts.value(
    guest,
    `return {ntop.getInfo().product, ntop.getResolvedAddress("10.0.0.1@5"), ntop.getResolvedAddress("10.0.0.2"),
      ntop.inet_ntoa(3232235777), math.abs(ntop.gettimemsec() - os.time()) < 2, interface.getStats() == nil,
      interface.getNdpiProtoName(7), interface.getnDPIProtocols().DNS}`,
  );
  expect(seen).toEqual(['wiretop', 'printer@5', '10.0.0.2', '192.168.1.1', true, true, 'HTTP', '5']);
  expect((await guest('/lua/network_load.lua')).text).toBe('{ }');
});
