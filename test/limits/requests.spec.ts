import { once } from 'node:events';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { withPassword } from '../support/api.js';
import { pcapFile, START, udpFrame } from '../support/frames.js';
import { ScriptsDir } from '../support/lua.js';
import { CAN_CAP, CAP, CAPPED, fileOf, MIB, PAST_CAP } from '../support/memory-cap.js';
import { childrenOf } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';

const FLOWS = 1000;
const MAX_BODY = 256 * 1024;
const ALL_TIME = 'from=0&to=4000000000';
const [LIVE, STORED] = ['/api/v1/interfaces/0/flows?', `/api/v1/history/flows?${ALL_TIME}&`];

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

describe.skipIf(!CAN_CAP)('a system under the cap', () => {
  let system, scripts, send, services;
  const pids = () =>
    childrenOf(system.child.pid).flatMap(({ pid, title }) => (/api|historian|collector/.test(title) ? pid : []));

  beforeAll(async () => {
    scripts = new ScriptsDir();
    const capture = fileOf(pcapFile(times(FLOWS, (at) => [START + at / 10, udpFrame(40000 + at, 9)])));
    const lua = ['-2', scripts.path, '--script-memory', 32, '--script-output', 8, '--script-timeout', 100];
    system = await startSystem(['-i', capture, '-F', ...lua], CAPPED);
    send = withPassword(system.url);
    await system.interfaceWhere(({ done }) => done);
    await until('history', async () => (await system.json(`${STORED}limit=0`)).total === FLOWS);
    services = pids();
  });
  afterEach(() => expect(pids()).toEqual(services));
  afterAll(() => system?.stop());

  const refusal = async (path, options) => {
    const { status, json, text } = await send(path, options);
    return `${status} ${json?.error?.message ?? text}`;
  };

  /** Sends the start of a request, then `piece` until the api hangs up or has had more than the cap. */
  async function flood(start, piece) {
    const socket = connect(system.port, '127.0.0.1');
    const run = { answer: '', sent: 0 };
    socket.on('data', (data) => (run.answer += data));
    const closed = new Promise((resolve) => socket.on('close', resolve));
    function* pieces() {
      yield start;
      for (; run.sent <= CAP; run.sent += piece.length) yield piece;
    }
    await pipeline(Readable.from(pieces()), socket).catch(() => {});
    await closed;
    return run;
  }

  it('takes a body of 256 KiB, and refuses one byte more', async () => {
    const group = (size) => ({
      method: 'PUT',
      json: { members: ['10.0.0.1'.padEnd(size - '{"members":[""]}'.length)] },
    });
    expect((await send('/api/v1/groups/large', group(MAX_BODY))).json.members).toEqual(['10.0.0.1']);
    expect(await refusal('/api/v1/groups/large', group(MAX_BODY + 1))).toMatch(/^413 .*larger than 256 KiB/);
  });

  it('refuses a body by its stated length, before it has come', async () => {
    const socket = connect(system.port, '127.0.0.1');
    socket.write(
      `POST /api/v1/groups HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: ${PAST_CAP}\r\n\r\n{`,
    );
    const [answer] = await once(socket, 'data').finally(() => socket.destroy());
    expect(String(answer)).toMatch(/^HTTP\/1.1 413/);
  });

  it('keeps nothing of a body that is larger than the cap', async () => {
    const head =
      'POST /api/v1/groups HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nTransfer-Encoding: chunked';
    await flood(`${head}\r\n\r\n`, Buffer.from(`100000\r\n${' '.repeat(MIB)}\r\n`));
    expect((await send('/readyz')).status).toBe(200);
  });

  it('inflates no body, and refuses deep JSON', async () => {
    const post = (body, more) =>
      system.fetch('/api/v1/groups', {
        method: 'POST',
        body,
        headers: { 'content-type': 'application/json', ...more },
      });
    const bomb = Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(MIB))));
    expect(await (await post(bomb, { 'content-encoding': 'gzip' })).text()).toContain('encoding unsupported');
    const deep = await post(`{"name":"deep","members":${'['.repeat(100_000)}${']'.repeat(100_000)}}`);
    expect([deep.status, await deep.text()]).toEqual([400, expect.stringContaining('expected string')]);
  });

  it('takes a URL of 8,192 characters and headers of 16 KiB, and no more', async () => {
    const url = (length) => '/api/v1/about?'.padEnd(length, 'x');
    expect((await send(url(8192), { headers: { filler: 'x'.repeat(8000) } })).status).toBe(200);
    expect(await refusal(url(8193))).toBe('414 the URL is over 8192 characters');
    expect((await send(url(20), { headers: { filler: 'x'.repeat(16_384) } })).status).toBe(431);
    for (const start of ['GET /', 'GET / HTTP/1.1\r\nFiller: ']) {
      expect((await flood(start, Buffer.alloc(MIB, 'x'))).sent).toBeLessThan(CAP);
    }
  });

  describe.each([
    ['live flows', LIVE],
    ['history', STORED],
  ])('for %s', (_, path) => {
    const filtered = (filter) => `${path}${new URLSearchParams({ filter, limit: '0' })}`;

    it.each([
      [4096, /4096 characters/, (length) => 'port 9'.padEnd(length)],
      [256, /256 values/, (count) => times(count, (at) => `port ${at}`).join(' or ')],
      [32, /nest 32 deep/, (depth) => `${'('.repeat(depth)}port 9${')'.repeat(depth)}`],
    ])('takes a filter at the limit of %i, and refuses one past it', async (limit, cause, filterOf) => {
      expect((await send(filtered(filterOf(limit)))).json.total).toBe(FLOWS);
      expect(await refusal(filtered(filterOf(limit + 1)))).toMatch(new RegExp(`^400 .*${cause.source}`));
    });

    it('takes a limit of 10,000 rows, and no more', async () => {
      expect((await send(`${path}limit=10000`)).json.items).toHaveLength(FLOWS);
      expect(await refusal(`${path}limit=10001`)).toMatch(/^400 limit: .*10000/);
    });
  });

  it('gives any offset of live flows, and 100,000 rows of history', async () => {
    expect((await send(`${LIVE}offset=1000000000000`)).json).toMatchObject({ total: FLOWS, items: [] });
    expect((await send(`${STORED}offset=99999&limit=1`)).json).toMatchObject({ total: FLOWS, items: [] });
    expect(await refusal(`${STORED}offset=100000&limit=1`)).toMatch(/^413 .*100,?000/);
  });

  it.each([ALL_TIME, 'from=0&to=1e18', 'from=0&to=1e300'])('searches history with %s', async (range) => {
    const ask = (path) => system.json(`/api/v1/history/${path}&${range}`);
    const { total, bytes } = await ask('flows?limit=1');
    expect(total).toBe(FLOWS);
    const { items: groups } = await ask('groups?by=proto&points=2000');
    expect(groups[0].series.length).toBeLessThanOrEqual(2000);
    expect(groups[0].bytes).toBe(bytes);
    expect((await ask('hosts?limit=1000')).items).toHaveLength(2);
  });

  it('widens the step of a series that would have too many points', async () => {
    const series = await system.json(`/api/v1/series?${ALL_TIME}&step=1`);
    expect(series.seconds.length).toBeLessThanOrEqual(100_000);
    const top = await system.json(`/api/v1/series/top?${ALL_TIME}&step=1&limit=100`);
    expect(top.step).toBeGreaterThanOrEqual(4e9 / 2000);
    expect((await send(`/api/v1/series/talkers?${ALL_TIME}`)).status).toBe(200);
    expect((await send('/api/v1/usage?count=400&period=month')).status).toBe(200);
  });

  it.each([
    ['series?from=0&to=1e13', 'to: expected Unix seconds'],
    ['series?points=100001', 'points: .*100000'],
    ['series/top?points=2001', 'points: .*2000'],
    ['series/top?limit=101', 'limit: .*100'],
    ['usage?count=401', 'count: .*400'],
    ['history/groups?by=proto&points=2001', 'points: .*2000'],
    ['history/groups?by=proto&limit=1001', 'limit: .*1000'],
    ['history/groups?by=proto,client,server,port,app', 'by: .*4'],
    ['history/export?limit=1000001', 'limit: .*1000000'],
  ])('refuses %s', async (path, cause) => {
    expect(await refusal(`/api/v1/${path}`)).toMatch(new RegExp(`^400 ${cause}`));
  });

  it.each([
    ['prints without end', 'local s = ("x"):rep(2^16) while true do print(s) end', 'output limit of 8 MiB'],
    ['asks for one huge string', `local s = ("x"):rep(${PAST_CAP})`, 'memory limit of 32 MiB'],
    ['doubles a string', 'local s = "x" while true do s = s .. s end', 'memory limit of 32 MiB'],
    ['fills a table', 'local t = {} for i = 1, 1e9 do t[i] = {} end', 'memory limit of 32 MiB'],
    [
      'joins a string to itself',
      'local s, t = ("x"):rep(2^20), {} for i = 1, 1024 do t[i] = s end s = table.concat(t)',
      'memory limit of 32 MiB',
    ],
    ['replaces with a long string', 'local s = ("x"):rep(2^15) s = s:gsub("x", s)', 'memory limit of 32 MiB'],
    [
      'formats many long strings',
      'local s, t = ("x"):rep(2^20), {} for i = 1, 1024 do t[i] = s end s = ("%s"):rep(1024):format(unpack(t))',
      'memory limit of 32 MiB',
    ],
    ['recurses without end', 'local function f() return 1 + f() end f()', 'stack overflow|memory limit'],
  ])('ends a script that %s', async (_, source, cause) => {
    expect(await refusal(scripts.page(source))).toMatch(new RegExp(`^50\\d .*(${cause})`, 's'));
  });

  it('runs a script that prints exactly its limit', async () => {
    const { text } = await send(scripts.page('local s = ("x"):rep(2^16) for i = 1, 128 do print(s) end'));
    expect(text).toHaveLength(8 * MIB);
  });
});
