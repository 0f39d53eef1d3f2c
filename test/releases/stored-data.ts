// Fills a data directory with the real product, so that it holds one of everything that a release stores.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { statePath } from '../../services/probe/src/exports/state-file.js';
import { logIn, md5, withPassword } from '../support/api.js';
import { runWiretop, scratchDir, startWiretop } from '../support/cli.js';
import { FLOW, FLOW_FIELDS, freeUdpPort, netflow9, sendDatagrams, template } from '../support/exports.js';
import { writeNtopngFlows } from '../support/ntopng-flows.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startRedis } from '../support/redis.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';
import { freeEndpoint, openStored, STORING } from './fixture.js';
import { HOST, START } from './questions.js';

const ANN = { name: 'ann', password: 'pässword of Ann' };
const BOB = { name: 'bob', password: 'password of Bob' };
const YEAR_2100 = 4_102_444_800;
const LAYOUT = template(256, FLOW_FIELDS);

export const NAMES = ['--probe-name', 'probe', '--collector-name', 'collector'];
export const startProbe = (source, endpoint, args = []) =>
  startWiretop(['probe', '-s', '-i', source, '--zmq', endpoint, ...NAMES, ...args]);

/** Runs a probe and a collector, and no other service, until the capture is counted. */
export async function collectCapture(redis, capture, name, args) {
  const endpoint = await freeEndpoint();
  const own = ['-s', '-H', '-r', redis.path, '-d', scratchDir(), '-i', `${name}@${endpoint}`, ...NAMES];
  const runs = [startWiretop(['collector', ...own, ...args]), startProbe(capture, endpoint)];
  const isDone = (snapshot) => snapshot.includes(`"name":"${name}"`) && snapshot.includes('"done":true');
  try {
    await until('the capture', async () => (await redis.client.hvals('wiretop:1:snapshots')).some(isDone));
  } finally {
    await Promise.all(runs.map((run) => run.stop()));
  }
}

function changer(client) {
  return async (method, path, json) => {
    const answer = await client(path, { method, json });
    assert(answer.status < 300, `${method} ${path}: ${answer.text}`);
    return answer.json;
  };
}

async function makeSettings(change) {
  await change('POST', '/api/v1/users', { ...ANN, fullName: 'Ann Müller', allowedNetworks: ['192.168.10.0/27'] });
  await change('PATCH', '/api/v1/preferences', { flow_max_idle: 77 });
  await change('PATCH', '/api/v1/interfaces/office', { label: 'Head office' });
  await change('PUT', `/api/v1/host-labels/${HOST}`, { label: "Ann's desk" });
  await change('PUT', '/api/v1/groups/Desks', { members: ['192.168.10.0/27', 'fd00::7'] });
  await change('PATCH', '/api/v1/alert-limits', { scanPorts: 40 });
  await change('POST', '/api/v1/alert-mutes', { type: 'new-device', note: 'All are known' });
  const rule = { name: 'Busy desks', group: 'Desks', metric: 'bytes', operator: 'gt', value: 1000, period: 'minute' };
  await change('POST', '/api/v1/alert-rules', rule);
  await change('GET', '/lua/own_rrd.lua?fill=1');
}

/** The capture crosses a 5-minute boundary. */
async function monitor(folder) {
  const [endpoint, port, usersFile] = [await freeEndpoint(), await freeUdpPort(), join(folder, 'users.conf')];
  writeFileSync(usersFile, `user.bob.password=${md5(BOB.password)}\n`);
  const routerEndpoint = await freeEndpoint();
  const args = ['-i', `office@${endpoint}`, '-i', `router@${routerEndpoint}`, '-u', usersFile, ...STORING, ...NAMES];
  const system = await startSystem(args, { dataDir: join(folder, 'data') });
  const probes = [startProbe(`netflow://127.0.0.1:${port}`, routerEndpoint, ['-d', system.dataDir])];
  try {
    await system.interfaceWhere(({ name, sources }) => name === 'router' && sources[0]?.state === 'live');
    const change = changer(withPassword(system.url));
    await makeSettings(change);
    const { token } = await change('POST', '/api/v1/tokens', { name: 'scripts' });
    const { cookie } = await logIn(system.url, ANN.name, ANN.password);

    await sendDatagrams(port, [netflow9([LAYOUT.v9, LAYOUT.data(FLOW)])]);
    await system.interfaceWhere(({ name, bytes }) => name === 'router' && bytes > 0);
    const incidents = [{ kind: 'port-scan', after: 2, seconds: 5 }];
    probes.push(startProbe(writeOfficeCapture(20, { start: START, seed: 1, incidents }).path, endpoint));
    await system.interfaceWhere(({ name, done }) => name === 'office' && done);
    await until('the alert', async () => (await system.json('/api/v1/alerts?type=port-scan&state=closed')).total);
    await change('PATCH', '/api/v1/alerts?type=port-scan', { acknowledged: true });

    const datagram = netflow9([LAYOUT.data(FLOW)], { sequence: 1 }).toString('base64');
    return { accounts: [ANN, BOB], token, cookie, netflow: { port, datagram, bytes: FLOW.bytes } };
  } finally {
    await Promise.all(probes.map((probe) => probe.stop()));
    await system.stop();
  }
}

async function importFlows(dataDir) {
  const { status, stderr } = await runWiretop(['import', writeNtopngFlows(), '-s', '-d', dataDir]);
  assert.equal(status, 0, stderr);
}

/** Apart, while nothing is delivered. */
async function addRecipient(dataDir) {
  const system = await openStored(dataDir, NAMES);
  const recipient = { name: 'Chat', url: 'https://hooks.example/wiretop', secret: 'shared' };
  await changer(withPassword(system.url))('POST', '/api/v1/alert-recipients', recipient).finally(() => system.stop());
}

/** As an upgrade finds them if the historian was stopped first. */
async function leaveRecordsWaiting(redis, capture) {
  await collectCapture(redis, capture, 'waiting', ['-F']);
  assert((await redis.client.xlen('wiretop:1:history')) > 0);
}

/** Nothing expires, and nothing names this machine. */
async function preserveKeys({ client }) {
  await client.del('wiretop:1:services', ...(await client.keys('wiretop:1:users-file:*')));
  for (const key of await client.keysBuffer('*')) await client.persist(key);
  // Uncompressed, so that the search for this machine's names sees all.
  await client.config('SET', 'rdbcompression', 'no');
  await client.bgrewriteaof();
  const isBusy = async () => /aof_rewrite_(in_progress|scheduled):1/.test(await client.info('persistence'));
  await until('Redis to rewrite its log', async () => !(await isBusy()));
}

/** The age of a series counts from a time that its file holds. */
function preserveSeries(dataDir) {
  for (const file of readdirSync(dataDir, { recursive: true, encoding: 'utf8' })) {
    if (!file.endsWith('series.sqlite')) continue;
    const db = new Database(join(dataDir, file));
    db.exec(`UPDATE days SET written = ${YEAR_2100}; UPDATE series SET written = ${YEAR_2100} WHERE host = 0`);
    db.close();
  }
}

/** A router that has long been silent is forgotten. */
function preserveTemplates(dataDir, port) {
  const path = statePath(dataDir, '127.0.0.1', port);
  const state = JSON.parse(readFileSync(path, 'utf8'), (key, value) => (key === 'lastHeard' ? YEAR_2100 : value));
  writeFileSync(path, JSON.stringify(state));
}

/** Makes `data/`, `backup/` and `users.conf` in a folder, and returns what it takes to use them. */
export async function makeStoredData(folder, smallCapture) {
  const dataDir = join(folder, 'data');
  const access = await monitor(folder);
  await importFlows(dataDir);
  await addRecipient(dataDir);
  preserveSeries(dataDir);
  preserveTemplates(dataDir, access.netflow.port);
  const redis = await startRedis({ dir: join(dataDir, 'redis') });
  try {
    await leaveRecordsWaiting(redis, smallCapture);
    await preserveKeys(redis);
    const backup = await runWiretop(['backup', join(folder, 'backup'), '-d', dataDir, '-r', redis.path]);
    assert.equal(backup.status, 0, backup.stderr);
  } finally {
    await redis.stop();
  }
  rmSync(join(dataDir, '.wiretop-owner'));
  return access;
}
