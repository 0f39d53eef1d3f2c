import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { z } from 'zod';
import { InternalRequests } from '../../services/api/src/http/internal-requests.js';
import { withPassword } from '../support/api.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { apiInProcess, routesOf } from '../support/routes.js';
import { startSystem } from '../support/system.js';

let capture, system, admin, app, document;

beforeAll(async () => {
  capture = writeOfficeCapture(10);
  system = await startSystem(['-i', capture.path]);
  await system.interfaceWhere(({ done }) => done);
  admin = withPassword(system.url);
  app = await apiInProcess({ address: { path: system.redisSocket, db: 0 } });
  document = await system.json('/api/v1/openapi.json');
});
afterAll(async () => {
  await app?.close();
  await system?.stop();
});

const operations = () =>
  Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );

describe('traffic routes', () => {
  it('page through every flow once, by interface id or name', async () => {
    const all = await system.json('/api/v1/interfaces/0/flows?limit=10000&sort=id');
    const page = await system.json('/api/v1/interfaces/office.pcap/flows?limit=5&offset=3&sort=id&filter=');
    expect(page).toEqual({ total: all.total, items: all.items.slice(3, 8) });
    const { other } = await system.json('/api/v1/interfaces/0');
    expect(all.items.reduce((sum, { bytes }) => sum + bytes, other.bytes)).toBe(capture.bytes);
  });

  it('say what is wrong with a request', async () => {
    const errorOf = async (path) => (await admin(`/api/v1/interfaces/${path}`)).json.error;
    expect(await errorOf('0/flows?filter=port+and')).toMatchObject({ code: 'bad-request', column: expect.any(Number) });
    expect((await errorOf('0/hosts?sort=colour')).message).toContain('use one of');
    expect((await errorOf('0/flows?limit=1&limit=2')).code).toBe('bad-request');
    expect((await errorOf('0/flow-groups?by=client,colour')).message).toMatch(/^by/);
    expect(await errorOf('tcp%3A%2F%2Fprobe%3A1/flows')).toEqual({
      code: 'not-found',
      message: 'there is no interface "tcp://probe:1"',
    });
  });

  it('rename an interface and a host', async () => {
    await admin('/api/v1/interfaces/0', { method: 'PATCH', json: { label: 'Büro <1>' } });
    await system.interfaceWhere(({ label }) => label === 'Büro <1>');
    const [{ ip }] = (await system.json('/api/v1/interfaces/0/hosts?limit=1')).items;
    const nameNow = async () => (await system.json(`/api/v1/interfaces/0/hosts/${ip}`)).name;
    await admin(`/api/v1/host-labels/${ip}`, { method: 'PUT', json: { label: 'the big one' } });
    await expect.poll(nameNow).toBe('the big one');
    await admin(`/api/v1/host-labels/${ip}`, { method: 'DELETE' });
    await expect.poll(nameNow).not.toBe('the big one');
  });
});

describe('OpenAPI', () => {
  it('holds exactly the routes that Express serves under /api/v1', () => {
    const served = app
      .getHttpAdapter()
      .getInstance()
      .router.stack.filter(({ route }) => route?.path.startsWith('/api/v1/'))
      .map(({ route }) => `${Object.keys(route.methods)} ${route.path.replace(/:(\w+)/g, '{$1}')}`);
    expect(
      operations()
        .map(({ method, path }) => `${method} ${path}`)
        .sort(),
    ).toEqual(served.sort());
  });

  it('describes each one fully', () => {
    for (const { method, path, summary, parameters, responses } of operations()) {
      const where = `${method} ${path}`;
      expect(summary, where).toBeTruthy();
      expect(
        parameters.filter((each) => each.in === 'path'),
        where,
      ).toHaveLength(path.split('{').length - 1);
      const [status, { content }] = Object.entries(responses)[0];
      expect(content === undefined, `${where} has an answer unless it is 204`).toBe(status === '204');
    }
    expect(new Set(operations().map(({ operationId }) => operationId)).size).toBe(operations().length);
  });

  it('matches what the routes really answer, key for key', async () => {
    const [flow] = (await system.json('/api/v1/interfaces/0/flows?limit=1')).items;
    const values = { id: 0, flowId: flow.id, host: flow.client.ip };
    let compared = 0;
    for (const { method, path, description } of routesOf(app)) {
      if (method !== 'GET' || !(description?.returns instanceof z.ZodType)) continue;
      const by = path.endsWith('host-groups') ? 'country' : 'app';
      const answer = await admin(`${path.replace(/:(\w+)/g, (_, name) => values[name])}?by=${by}&text=1&interface=0`);
      if (answer.status !== 200) continue;
      expect(description.returns.parse(answer.json), path).toEqual(answer.json);
      compared++;
    }
    expect(compared).toBeGreaterThan(14);
  });

  it('has its page at /api/docs', async () => {
    expect((await admin('/api/docs')).headers.location).toBe('/lua/api_docs.lua');
  });
});

describe('/metrics', () => {
  it('counts the traffic exactly, with no series per host', async () => {
    const { text } = await admin('/metrics');
    expect(text).toContain(`wiretop_interface_bytes_total{interface="office.pcap"} ${capture.bytes}\n`);
    expect(text).toContain(`wiretop_interface_packets_total{interface="office.pcap"} ${capture.packets}\n`);
    expect(text).toMatch(/^wiretop_application_bytes_total\{interface="office.pcap",application="DNS"\} [1-9]/m);
    expect(text).toContain('process_resident_memory_bytes');
    expect(text).not.toMatch(/"\d+\.\d+\.\d+\.\d+"/);
  });
});

describe('requests from within the process', () => {
  const viewer = {
    name: 'viewer',
    role: 'unprivileged',
    scope: ['203.0.113.255/32'],
    via: 'session',
    sessionId: null,
    csrfToken: '',
  };
  const run = (request, caller = viewer) => app.get(InternalRequests).run(caller, request);

  it("pass the same guard and validation, within the caller's networks", async () => {
    expect((await run({ path: '/users' })).status).toBe(403);
    expect((await run({ path: '/../../metrics' })).status).toBe(400);
    expect((await run({ path: '/interfaces/0/flows', query: { limit: -1 } })).status).toBe(400);
    expect(JSON.parse((await run({ path: '/interfaces/0/flows' })).text)).toEqual({ total: 0, items: [] });
  });

  it('carry a body, a large answer and a cancellation', async () => {
    const everything = { ...viewer, scope: null };
    expect((await run({ method: 'PATCH', path: '/me', body: { interface: 0 } })).status).toBe(200);
    const path = '/interfaces/0/flows?limit=10000&sort=id';
    const inside = JSON.parse((await run({ path }, everything)).text);
    expect(inside.items).toHaveLength((await system.json(`/api/v1${path}`)).total);
    expect((await run({ path, signal: AbortSignal.abort() })).status).toBe(503);
  });
});
