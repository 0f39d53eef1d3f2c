import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { networkMatcher } from '../../libs/net/cidr.js';
import { logIn, sender, withPassword } from '../support/api.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startRedis } from '../support/redis.js';
import { apiInProcess, builtInPages, routesOf } from '../support/routes.js';
import { startSystem } from '../support/system.js';

// The policy, stated apart from the code. Whatever is not listed follows the rule in `levelOf`.
const PUBLIC = ['/healthz', '/readyz', '/authorize.html', '/lua/login.lua', '/lua/logout.lua'];
const ADMIN_READS =
  /^\/api\/v1\/(alert-(rules|limits|mutes|recipients)|users|preferences|system)|^\/lua\/(admin\/|system\.lua)/;
const USER_CHANGES = /^\/api\/v1\/(me|tokens)(\/|$)/;

function levelOf({ method, path }) {
  if (PUBLIC.includes(path)) return 'public';
  if (!path.startsWith('/api/') || method === 'GET') return ADMIN_READS.test(path) ? 'admin' : 'user';
  return USER_CHANGES.test(path) ? 'user' : 'admin';
}

let system, routes, admin, allowed, hidden, query;
const clients = {};

const nameOf = ({ method, path }) => `${method} ${path}`;
const pages = () => builtInPages().map((path) => ({ method: 'GET', path }));

/** Parameters that name real things for a read, and nothing for a change, so that the walk alters nothing. */
function visit(client, { method, path }, values = {}, search = '') {
  const known = { id: '0', host: allowed, ip: allowed, flowId: '1', ...values };
  const filled = path.replace(/[:*](\w+)/g, (_, name) => (method === 'GET' && known[name]) || 'none');
  return client(filled + search, {
    method: method === 'ALL' ? 'GET' : method,
    json: method === 'GET' || method === 'ALL' ? undefined : [],
  });
}

function verdictOf({ status, headers }) {
  if (status === 401 || headers.location?.startsWith('/lua/login.lua')) return 'must log in';
  return status === 403 ? 'forbidden' : 'admitted';
}

beforeAll(async () => {
  const redis = await startRedis();
  const app = await apiInProcess(redis);
  routes = routesOf(app);
  await app.close();
  await redis.stop();

  system = await startSystem(['-i', writeOfficeCapture(20).path, '-F']);
  const { first, time } = await system.interfaceWhere(({ done, type }) => done && type === 'file');
  query = `interface=0&from=${Math.floor(first)}&to=${Math.ceil(time) + 1}`;
  admin = await logIn(system.url);

  const flows = (await system.json('/api/v1/interfaces/0/flows?limit=10000')).items;
  allowed = flows.find(({ client, server }) => client.local && !server.local && !client.ip.includes(':')).client.ip;
  const ends = ({ client, server }) => [client.ip, server.ip];
  const peers = new Set(
    flows
      .map(ends)
      .filter((pair) => pair.includes(allowed))
      .flat(),
  );
  const strangerIps = flows.flatMap(ends).filter((ip) => !peers.has(ip) && ip !== '0.0.0.0');
  const visible = JSON.stringify(flows.filter((flow) => ends(flow).includes(allowed)));
  const isStranger = ({ ip, mac, local }) => local && strangerIps.includes(ip) && !visible.includes(mac);
  hidden = { ips: new Set(strangerIps), flow: flows.find(({ client }) => isStranger(client)) };

  await admin('/api/v1/users', { json: { name: 'viewer', password: 'pw' } });
  await admin('/api/v1/users', { json: { name: 'tenant', password: 'pw', allowedNetworks: [allowed] } });
  const viewer = await logIn(system.url, 'viewer', 'pw');
  const { token } = (await viewer('/api/v1/tokens', { json: { name: 'walk' } })).json;
  Object.assign(clients, {
    stranger: sender(system.url),
    'stranger with a made-up session': sender(system.url, { cookie: `session=${'a'.repeat(32)}; user=admin` }),
    'unprivileged session': viewer,
    'unprivileged token': sender(system.url, { authorization: `Bearer ${token}` }),
    tenant: withPassword(system.url, 'tenant', 'pw'),
    administrator: admin,
  });
});
afterAll(() => system?.stop());

describe('every route and page', () => {
  const guarded = () => [...routes, ...pages()].filter((target) => levelOf(target) !== 'public');

  it('says who may use it', () => {
    expect(routes.length).toBeGreaterThan(30);
    expect(routes.filter(({ access }) => !access).map(nameOf)).toEqual([]);
    expect(routes.filter(({ access, path }) => access === 'public' && !PUBLIC.includes(path)).map(nameOf)).toEqual([]);
  });

  it.each([
    ['stranger', 'must log in', 'must log in'],
    ['stranger with a made-up session', 'must log in', 'must log in'],
    ['unprivileged session', 'admitted', 'forbidden'],
    ['unprivileged token', 'admitted', 'forbidden'],
    ['tenant', 'admitted', 'forbidden'],
    ['administrator', 'admitted', 'admitted'],
  ])('treats the %s as the policy says', async (role, onUserRoutes, onAdminRoutes) => {
    const surprises = [];
    for (const target of guarded()) {
      const expected = levelOf(target) === 'admin' ? onAdminRoutes : onUserRoutes;
      const answer = await visit(clients[role], target);
      if (verdictOf(answer) !== expected || answer.status === 500) {
        surprises.push(`${nameOf(target)} gave ${answer.status}, not "${expected}": ${answer.text.slice(0, 150)}`);
      }
    }
    expect(surprises).toEqual([]);
  });

  it('refuses a change that rides on a session without its token', async () => {
    const changes = guarded().filter(({ method }) => method !== 'GET' && method !== 'ALL');
    for (const route of changes) {
      expect((await visit(sender(system.url, { cookie: admin.cookie }), route)).status, nameOf(route)).toBe(403);
    }
  });

  it('keeps admin pages shut under other spellings of their path', async () => {
    for (const path of [
      '/lua/%61dmin/users.lua',
      '/lua/admin%2fusers.lua',
      '/lua/ADMIN/users.lua',
      '/lua/admin/users.lua/',
    ]) {
      expect((await clients.tenant(path)).status, path).toBe(403);
    }
  });

  it('carries the strict content policy', async () => {
    for (const { path } of pages().filter(({ path }) => !path.startsWith('/lua/examples/'))) {
      expect((await admin(path)).headers['content-security-policy'], path).toMatch(/^default-src 'self';(?!.*unsafe)/);
    }
  });
});

describe('a user with allowed networks', () => {
  const addressesIn = (text) => text.match(/\b\d+\.\d+\.\d+\.\d+\b(?!\/\d)|\b[\da-f]{1,4}(:[\da-f]{0,4}){2,7}/g) ?? [];

  it('sees their hosts, and the flows with an end there', async () => {
    const get = async (path) => (await clients.tenant(`/api/v1/interfaces/0/${path}`)).json;
    expect((await get('hosts')).items.map(({ ip }) => ip)).toEqual([allowed]);
    const { items, total } = await get('flows?limit=10000');
    expect(total).toBe((await system.json(`/api/v1/interfaces/0/flows?filter=host+${allowed}`)).total);
    expect(items.every(({ client, server }) => [client.ip, server.ip].some(networkMatcher([allowed])))).toBe(true);
    expect((await get(`flows/${hidden.flow.id}`)).error.code).toBe('not-found');
    expect((await get(`hosts/${hidden.flow.client.ip}`)).error.code).toBe('not-found');
  });

  it('is told that the totals are of the whole interface', async () => {
    const note = `You see the hosts and flows of ${allowed}/32. Totals`;
    expect((await clients.tenant('/lua/index.lua')).text).toContain(note);
    expect((await clients['unprivileged session']('/lua/index.lua')).text).not.toContain('You see the hosts');
  });

  it('finds no stranger on any route or page, even by asking for one', async () => {
    const { id, client } = hidden.flow;
    const reads = [...routes, ...pages()].filter((target) => target.method === 'GET' && levelOf(target) === 'user');
    const asking = `host=${client.ip}&hosts=${client.ip}&hostIP=${client.ip}&flow_key=${id}&text=.&query=.`;
    const searches = [
      `?${query}&by=client`,
      `?${query}&by=network&format=csv`,
      `?${query}&${asking}`,
      `?host=${allowed}&page=contacts`,
    ];
    const leaksTo = async (who) => {
      const leaks = new Set();
      for (const target of reads.filter(({ path }) => !/openapi|api_docs|filter.(help|fields)/.test(path))) {
        for (const search of searches) {
          const { text } = await visit(who, target, { host: client.ip, flowId: String(id) }, search);
          // A refusal may repeat the address that was asked for, but knows nothing more about it.
          const strangers = addressesIn(text).filter(
            (ip) => hidden.ips.has(ip) && (ip !== client.ip || !`${search} ${target.path}`.match(/hostIP|:host/)),
          );
          if (strangers.length > 0 || text.includes(client.mac)) leaks.add(nameOf(target));
          if (who === admin && leaks.size > 3) return [...leaks];
        }
      }
      return [...leaks];
    };
    // The same search finds strangers where they may be seen.
    expect(await leaksTo(admin)).not.toEqual([]);
    expect(await leaksTo(clients.tenant)).toEqual([]);
  });
});
