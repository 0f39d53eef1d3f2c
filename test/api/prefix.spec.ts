import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cookiesFrom, send, sender } from '../support/api.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { ADMIN_PASSWORD, startSystem } from '../support/system.js';

const PREFIX = '/tools/wiretop';
const LINKS =
  /\b(?:href|src|action|formaction|data-[\w-]*(?:url|src|href))="([^"#]+)|url\(["']?((?!data:)[^"')]+)|\b(?:from|import)\s*\(?"(\.[^"]+)"/g;

let system;
beforeAll(async () => {
  system = await startSystem(['-i', writeOfficeCapture(5).path, '-F', '--http-prefix', `${PREFIX}/`]);
  await system.interfaceWhere(({ done }) => done);
});
afterAll(() => system?.stop());

/** A reverse proxy that knows nothing outside the prefix, and by default rewrites Host, as nginx does. */
async function startProxy(stripsPrefix) {
  const server = createServer((incoming, outgoing) => {
    if (!incoming.url.startsWith(`${PREFIX}/`)) return void outgoing.writeHead(410).end();
    const path = stripsPrefix ? incoming.url.slice(PREFIX.length) : incoming.url;
    const headers = { ...incoming.headers, host: `127.0.0.1:${system.port}` };
    const forward = (answer) => answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
    incoming.pipe(request(system.url, { path, method: incoming.method, headers, agent: false }, forward));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}

/** Follows one link of each kind: the same path with the same parameter names and tab. */
async function crawl(client, origin, start) {
  const kindOf = (url) => `${url.pathname} ${[...url.searchParams.keys()]} ${url.searchParams.get('page')}`;
  const found = new Map([['', { url: new URL(start, origin), from: 'the start' }]]);
  const faults = [];
  for (const { url, from } of found.values()) {
    if (/logout\.lua|authorize\.html/.test(url.pathname) && url.pathname.startsWith(PREFIX)) continue;
    const { status, headers, text } = await client(url.pathname + url.search);
    const isMissingAsset = status === 404 && !/\.lua$|\/api\//.test(url.pathname);
    if (status === 410 || status === 500 || isMissingAsset) faults.push(`${status} ${url.pathname}, from ${from}`);
    const isText = /html|css|javascript/.test(headers['content-type'] ?? '');
    const pattern = headers['content-type']?.includes('javascript') ? /\b(?:from|import)\s*\(?"(\.[^"]+)"/g : LINKS;
    const links = [...(isText ? text.matchAll(pattern) : [])].map((match) => match.slice(1).find(Boolean));
    for (const link of [headers.location ?? [], links].flat()) {
      const next = new URL(link.replaceAll('&amp;', '&'), url);
      // Sorting, paging and filtering multiply the kinds without leading anywhere new.
      if (
        next.origin !== origin ||
        found.has(kindOf(next)) ||
        (next.searchParams.size > 2 && next.pathname.startsWith(PREFIX))
      )
        continue;
      found.set(kindOf(next), { url: next, from: url.pathname });
    }
  }
  return { faults, paths: new Set([...found.values()].map(({ url }) => url.pathname.slice(PREFIX.length))) };
}

describe.each([
  ['passes the prefix on', false],
  ['removes the prefix', true],
])('behind a proxy that %s', (_, stripsPrefix) => {
  let proxy, login;
  beforeAll(async () => {
    proxy = await startProxy(stripsPrefix);
    const form = { user: 'admin', password: ADMIN_PASSWORD, referer: `${PREFIX}/lua/hosts_stats.lua` };
    login = await send(proxy.url, `${PREFIX}/authorize.html`, { form, headers: { origin: proxy.url } });
  });
  afterAll(() => proxy.close());

  it('keeps the login page and the login inside it', async () => {
    const { faults, paths } = await crawl(sender(proxy.url), proxy.url, `${PREFIX}/`);
    expect(faults).toEqual([]);
    expect([...paths]).toEqual(expect.arrayContaining(['/lua/login.lua', '/authorize.html', '/assets/app.css']));
    expect(login.headers.location).toBe(`${PREFIX}/lua/hosts_stats.lua`);
    expect(login.headers['set-cookie'][0]).toContain(`Path=${PREFIX};`);
  });

  it('keeps every link, form, asset and redirect inside it', async () => {
    const { faults, paths } = await crawl(sender(proxy.url, { cookie: cookiesFrom(login) }), proxy.url, `${PREFIX}/`);
    expect(faults).toEqual([]);
    expect([...paths]).toEqual(
      expect.arrayContaining([
        '/lua/host_details.lua',
        '/lua/flow_details.lua',
        '/lua/admin/users.lua',
        '/lua/logout.lua',
      ]),
    );
  });

  it('keeps the logout and the OpenAPI server inside it', async () => {
    const client = sender(proxy.url, { cookie: cookiesFrom(login) });
    expect((await client(`${PREFIX}/api/v1/openapi.json`)).json.servers).toEqual([{ url: PREFIX }]);
    expect((await client(`${PREFIX}/lua/logout.lua`)).headers.location).toBe(`${PREFIX}/lua/login.lua`);
  });
});
