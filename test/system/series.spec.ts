import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { KEY_PREFIX } from '../../libs/redis/connection.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startDeployment } from '../support/services.js';
import { basicAuth } from '../support/system.js';
import { until } from '../support/wait.js';

const STREAM = `${KEY_PREFIX}history`;

const sum = (rows, valueOf) => rows.reduce((total, row) => total + valueOf(row), 0);
const json = (method, body) => ({
  method,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

describe('time series without -F', () => {
  let deployment, api, capture, hosts;

  beforeAll(async () => {
    capture = writeOfficeCapture(40, { start: 1_700_000_080 });
    deployment = await startDeployment(['--report-time-zone', 'Asia/Kolkata']);
    ({ api } = deployment);
    deployment.start('probe', ['-i', capture.path, '--zmq', deployment.endpoint()]);
    deployment.start('collector', ['-i', deployment.endpoint()]);
    deployment.start('api');
    await api.interfaceWhere(({ done }) => done);
    ({ items: hosts } = await api.json('/api/v1/interfaces/0/hosts?filter=local&limit=1000'));

    // The historian commits and is killed; Redis then holds the same entries again, as if it had acknowledged none.
    const redis = deployment.redis.client;
    const waiting = await redis.dumpBuffer(STREAM);
    const historian = deployment.start('historian');
    await until('the entries to be stored', async () => (await redis.xlen(STREAM)) === 0);
    await historian.stop('SIGKILL');
    await redis.restore(STREAM, 0, waiting, 'REPLACE');
    expect(await redis.xlen(STREAM)).toBeGreaterThan(0);
    deployment.start('historian');
    await until('the replay', async () => (await redis.xlen(STREAM)) === 0);
    await until('the historian to answer', () => api.json('/api/v1/series'));
  });

  afterAll(() => deployment?.stop());

  it('hold exactly what the interface, its hosts and its applications counted, after kill -9 and a replay', async () => {
    expect((await api.json('/api/v1/series')).total).toMatchObject({ bytes: capture.bytes, packets: capture.packets });
    const usage = await api.json('/api/v1/usage?limit=1000');
    expect(usage).toMatchObject({ zone: 'Asia/Kolkata', periods: [{ date: '2023-11-15' }] });
    expect(usage.items.map((row) => [row.key, row.sentBytes, row.receivedBytes]).sort()).toEqual(
      hosts.map((host) => [host.key, host.sent.bytes, host.received.bytes]).sort(),
    );
    const { other, directions } = await api.json('/api/v1/interfaces/0');
    const top = await api.json('/api/v1/series/top?limit=3');
    expect(sum([...top.items, top.other], ({ total }) => total.bytes)).toBe(capture.bytes - other.bytes);
    expect((await api.json('/api/v1/series?uplink=true')).total.sentBytes).toBe(directions.localToRemote.bytes);
  });

  it('export names as text, and only the allowed hosts', async () => {
    const [allowed, hidden] = hosts.filter(({ ip }) => ip.includes('.'));
    await api.fetch(`/api/v1/host-labels/${allowed.ip}`, json('PUT', { label: '=1+1' }));
    const user = { name: 'guest', password: 'a long guest password', allowedNetworks: [`${allowed.ip}/32`] };
    await api.json('/api/v1/users', json('POST', user));
    const asGuest = { headers: { authorization: basicAuth(user.name, user.password) } };
    const [, ...rows] = (await (await api.fetch('/api/v1/usage/export', asGuest)).text()).trim().split('\r\n');
    expect(rows).toEqual([expect.stringContaining(`,${allowed.ip},'=1+1,${allowed.sent.bytes},`)]);
    expect((await api.fetch(`/api/v1/series?host=${hidden.ip}`, asGuest)).status).toBe(404);
  });

  it.each([
    ['series?from=1700000000000', 'Unix seconds'],
    ['series?from=20&to=10', 'before'],
    ['series?transport=tcp', 'a host and its'],
    ['usage?date=2023-02-30', 'a date such as'],
    ['usage?zone=Nowhere', 'not a time zone'],
  ])('refuse %s and say why', async (path, reason) => {
    const response = await api.fetch(`/api/v1/${path}`);
    expect([response.status, (await response.json()).error.message]).toEqual([400, expect.stringContaining(reason)]);
  });
});
