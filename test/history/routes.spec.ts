import { existsSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { periodPath } from '../../services/historian/src/store/layout.js';
import { slice, START, testHistory } from '../support/history.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { basicAuth, startSystem } from '../support/system.js';
import { until } from '../support/wait.js';

const MAX_FLOWS = 8192;
const LATER = START + 86_400;

let system, live, inFlows;

const post = (path, body, headers = {}) =>
  system.fetch(`/api/v1/${path}`, {
    method: 'POST',
    body: JSON.stringify(body),
    headers: { 'content-type': 'application/json', ...headers },
  });
const get = (path, init) => system.json(`/api/v1/${path}`, init);

async function load(interval) {
  expect((await post('historical', { interface: live.name, ...interval })).status).toBe(202);
  return until('the load to end', async () => {
    const { load } = await get('interfaces/Historical');
    return load.state !== 'loading' && load;
  });
}

beforeAll(async () => {
  // Across the start of a period.
  system = await startSystem(['-F', '-X', MAX_FLOWS, '-i', writeOfficeCapture(24, { start: START - 12 }).path]);
  live = await get(`interfaces/${(await system.interfaceWhere(({ done }) => done)).id}`);
  inFlows = live.bytes - live.other.bytes;
});
afterAll(() => system.stop());

describe('the history of a capture', () => {
  it('holds every byte and every flow as soon as the capture is done', async () => {
    const page = await get(`history/flows?interface=${live.id}`);
    expect(page).toMatchObject({ bytes: inFlows, flows: live.flows, coverage: { files: 2, pending: false } });
    expect(page.total).toBeGreaterThan(live.flows);
    const halves = await Promise.all([`to=${START}`, `from=${START}`].map((range) => get(`history/flows?${range}`)));
    expect(halves[0].bytes + halves[1].bytes).toBe(inFlows);
    expect((await get('history')).interfaces).toMatchObject([
      { id: live.id, name: live.name, from: START - 300, files: 2 },
    ]);
  });

  it('shows the same hosts, flows and applications when it is reloaded', async () => {
    expect(await load({ from: START - 600, to: START + 300 })).toMatchObject({
      state: 'loaded',
      totalFiles: 3,
      loadedFiles: 2,
      missingFiles: 1,
      flows: live.flows,
    });
    const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();
    const end = ({ ip, port, packets, bytes, mac, tcpFlags }) => [ip, port, packets, bytes, mac, tcpFlags];
    async function view(name) {
      const [flows, hosts] = await Promise.all(
        ['flows', 'hosts'].map((table) => get(`interfaces/${name}/${table}?limit=10000`)),
      );
      return {
        flows: sorted(
          flows.items.map((flow) => [
            end(flow.client),
            end(flow.server),
            flow.l7,
            flow.app,
            flow.host,
            flow.first,
            flow.last,
          ]),
        ),
        hosts: sorted(
          hosts.items.map(({ key, local, sent, received, totalFlows }) => [key, local, sent, received, totalFlows]),
        ),
        applications: sorted(
          (await get(`interfaces/${name}`)).applications.map(({ name, bytes, flows }) => [name, bytes, flows]),
        ),
      };
    }
    expect(await view('Historical')).toEqual(await view(live.id));
    expect(await get('historical', { method: 'DELETE' })).toMatchObject({ state: 'empty' });
    expect(await get('interfaces/Historical')).toMatchObject({ flows: 0, bytes: 0 });
  });

  it('is exported whole', async () => {
    const flows = await get('history/export?format=json');
    expect(flows.reduce((sum, { bytes }) => sum + bytes, 0)).toBe(inFlows);
    const response = await system.fetch('/api/v1/history/export?limit=3');
    expect(response.headers.get('content-disposition')).toContain('attachment');
    expect((await response.text()).trim().split('\r\n')).toHaveLength(4);
  });

  it("stays within a user's networks", async () => {
    const [{ ip, bytes }] = (await get('history/hosts?local=true&limit=1')).items;
    const password = 'another long password';
    expect((await post('users', { name: 'ann', password, allowedNetworks: [`${ip}/32`] })).ok).toBe(true);
    const headers = { authorization: basicAuth('ann', password) };
    expect(bytes).toBeLessThan(inFlows);
    expect((await get('history/flows?filter=tcp or not tcp', { headers })).bytes).toBe(bytes);
    expect((await get('history/groups?by=app', { headers })).bytes).toBe(bytes);
    expect((await get('history/hosts', { headers })).items.map((host) => host.ip)).toEqual([ip]);
    expect((await get('history/export?format=json', { headers })).reduce((sum, flow) => sum + flow.bytes, 0)).toBe(
      bytes,
    );
    expect((await post('historical', {}, headers)).status).toBe(403);
  });

  it.each([
    ['flows?filter=port x', 400, { column: 6 }],
    ['export?filter=port x', 400, { column: 6 }],
    ['flows?from=2&to=1', 400, {}],
    ['flows?sort=colour', 400, {}],
    ['flows?interface=../0', 404, {}],
    ['flows?offset=100000', 413, {}],
  ])('refuses %s', async (path, status, error) => {
    const response = await system.fetch(`/api/v1/history/${path}`);
    expect([response.status, await response.json()]).toMatchObject([status, { error }]);
  });
});

describe('a Historical load', () => {
  beforeAll(() => {
    const { store, write } = testHistory({ dataDir: system.dataDir });
    write([slice({ first: LATER }), slice({ first: LATER + 300 })]);
    write(Array.from({ length: MAX_FLOWS }, (_, port) => slice({ first: LATER + 600, client: { port } })));
    store.close();
  });

  it('is refused if it would not fit', async () => {
    const response = await post('historical', { from: LATER });
    expect(response.status).toBe(413);
    expect((await response.json()).error.message).toMatch(/8192.*Explore/);
  });

  it('skips a corrupt file, names it, and leaves it there', async () => {
    const path = periodPath(system.dataDir, live.id, LATER);
    writeFileSync(path, 'junk'.repeat(1000));
    const corruptFiles = [expect.stringContaining(path)];
    expect(await load({ from: LATER, to: LATER + 600 })).toMatchObject({ state: 'loaded', flows: 1, corruptFiles });
    await expect.poll(async () => (await get('system')).problems.join()).toContain(path);
    expect(existsSync(path)).toBe(true);
  });
});
