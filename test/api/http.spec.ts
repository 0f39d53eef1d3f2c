import { mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { send, startApiService, withPassword } from '../support/api.js';
import { freePort, runWiretop, scratchDir } from '../support/cli.js';
import { startRedis } from '../support/redis.js';
import { ADMIN_PASSWORD } from '../support/system.js';

const LOGIN = { user: 'admin', password: ADMIN_PASSWORD };
let redis, api, admin;

beforeAll(async () => {
  const docs = join(scratchDir(), 'docs');
  mkdirSync(join(docs, 'ssl'), { recursive: true });
  for (const name of ['site.css', 'my report.html', 'part.inc', '.secret', 'ssl/key.txt', '../outside.css']) {
    writeFileSync(join(docs, name), `content of ${name}`);
  }
  symlinkSync('../outside.css', join(docs, 'link.css'));
  redis = await startRedis();
  api = await startApiService(redis, ['-1', docs, '--trusted-proxies', '127.0.0.2']);
  admin = withPassword(api.url);
});
afterAll(async () => {
  await api?.stop();
  await redis?.stop();
});

describe('static files', () => {
  it('serves the overlay: styles and scripts to anyone, the rest after login', async () => {
    expect((await send(api.url, '/site.css')).text).toBe('content of site.css');
    expect((await send(api.url, '/my%20report.html')).status).toBe(302);
    const { text, headers } = await admin('/my%20report.html');
    expect(text).toBe('content of my report.html');
    expect((await admin('/my%20report.html', { headers: { 'if-none-match': headers.etag } })).status).toBe(304);
  });

  it('serves no key, fragment, hidden file or file outside, even to admin', async () => {
    const expected = {
      '/part.inc': 403,
      '/.secret': 403,
      '/ssl/key.txt': 403,
      '/%73sl/key.txt': 403,
      '/link.css': 404,
    };
    for (const [path, status] of Object.entries(expected)) expect((await admin(path)).status, path).toBe(status);
  });
});

describe('requests', () => {
  it('refuses doubtful paths rather than mending them', async () => {
    const paths = [
      '/../outside.css',
      '/%2e%2e/outside.css',
      '/assets/..%2fmain.js',
      '//site.css',
      '/./site.css',
      '/a%5cb.css',
      '/a%00.css',
      '/a%0d%0a.css',
      '/%zz',
      '/api/v1/../v1/me',
    ];
    for (const path of paths) expect((await admin(path)).status, path).toBe(400);
  });

  it('gives no page or route to a stranger who dresses it as a style sheet', async () => {
    for (const path of [
      '/lua/index.lua/x.css',
      '/lua/index.lua?x.css',
      '/lua/index.lua;.css',
      '/api/v1/users/x.css',
      '/API/v1/me',
    ]) {
      expect([302, 401, 403, 404], path).toContain((await send(api.url, path)).status);
    }
  });

  it('limits the URL, the body and the page', async () => {
    expect((await admin(`/api/v1/me?${'x'.repeat(9000)}`)).status).toBe(414);
    expect((await admin('/api/v1/tokens', { json: { name: 'x'.repeat(300_000) } })).json.error.code).toBe('too-large');
    expect((await admin('/api/v1/interfaces/0/flows?limit=10001')).json.error.message).toMatch(/^limit: .*10000/);
  });

  it('answers a malformed body with 400', async () => {
    const headers = { 'content-type': 'application/json' };
    for (const body of ['{', '[]', '"text"', '{"__proto__":{"name":"x"}}']) {
      expect((await api.fetch('/api/v1/tokens', { method: 'POST', headers, body })).status, body).toBe(400);
    }
  });

  it('sets the security headers on refusals too', async () => {
    const { headers } = await send(api.url, '/api/v1/me');
    expect(headers).toMatchObject({ 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' });
    expect(headers['content-security-policy']).toMatch(/^default-src 'self';(?!.*unsafe)/);
  });

  it('believes X-Forwarded-Proto from a trusted proxy only', async () => {
    const cookieVia = async (from) =>
      (await send(api.url, '/authorize.html', { from, form: LOGIN, headers: { 'x-forwarded-proto': 'https' } }))
        .headers['set-cookie'][0];
    expect(await cookieVia('127.0.0.2')).toContain('Secure');
    expect(await cookieVia('127.0.0.3')).not.toContain('Secure');
  });
});

describe('HTTPS', () => {
  it('serves with the certificate that `wiretop cert` made, and sends HTTP there', async () => {
    const dataDir = scratchDir();
    const pemPath = join(dataDir, 'ssl/wiretop-cert.pem');
    expect((await runWiretop(['cert', '-d', dataDir])).status).toBe(0);
    expect(statSync(pemPath).mode & 0o777).toBe(0o600);
    expect((await runWiretop(['cert', '-d', dataDir])).stderr).toMatch(/exists already.*--force/);

    const port = await freePort();
    const secure = await startApiService(redis, ['-d', dataDir, '-W', `127.0.0.1:${port}`]);
    onTestFinished(() => secure.stop());
    const url = `https://127.0.0.1:${port}`;
    expect(secure.stdout).toContain(url);
    const login = await send(url, '/authorize.html', { ca: readFileSync(pemPath), form: LOGIN });
    expect(login.headers['set-cookie'][0]).toContain('Secure');
    const page = await withPassword(url)('/lua/admin/users.lua', { ca: readFileSync(pemPath) });
    expect([page.status, page.text]).toEqual([200, expect.stringContaining('user=admin')]);
    expect((await withPassword(secure.url)('/api/v1/me?a=1')).headers.location).toBe(`${url}/api/v1/me?a=1`);
    expect((await send(secure.url, '/readyz')).status).toBe(200);
  });
});
