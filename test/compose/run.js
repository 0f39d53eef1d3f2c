// `npm run test:compose`: builds the image, brings the stack up, replays a capture onto a veth pair and checks the API.
// It needs Node and a working Docker, and none of the npm packages.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { check, freePort, printTally } from '../support/script-checks.js';
import { startRouter } from './router.js';
import { buildImage, docker, makeKeys, Stack, wire } from './stack.js';

const PASSWORD = 'correct horse battery staple';
const SERVICES = ['api', 'collector', 'demo', 'demo-collector', 'historian', 'probe', 'redis'];
const [TAP, FEED] = [`wt${process.pid}a`, `wt${process.pid}b`];

/** Of a little-endian pcap file. */
function framesOf(path) {
  const file = readFileSync(new URL(path, import.meta.url));
  const frames = [];
  for (let at = 24; at < file.length; at += 16 + frames.at(-1).length) {
    frames.push(file.subarray(at + 16, at + 16 + file.readUInt32LE(at + 8)));
  }
  return frames;
}

const frames = ['plain', 'vlan', 'vxlan'].flatMap((name) => framesOf(`../fixtures/edge/${name}.pcap`));
const sent = { packets: frames.length, bytes: frames.reduce((sum, frame) => sum + frame.length, 0) };
const port = await freePort();
const BASE = ['-f', 'docker-compose.yml', '-f', 'test/compose/no-lookups.yml', '--profile', 'demo'];
const CENTRE = ['-f', 'deploy/centre.yml', '-f', 'test/compose/no-lookups-centre.yml', '--profile', 'netflow'];
const stack = new Stack(`wiretop-test-${process.pid}`, BASE, {
  WIRETOP_INTERFACE: TAP,
  WIRETOP_WEB_PORT: `127.0.0.1:${port}`,
  WIRETOP_PROBE_STATUS_PORT: String(await freePort()),
  WIRETOP_ADMIN_PASSWORD: PASSWORD,
});

async function api(path) {
  const headers = { authorization: `Basic ${btoa(`admin:${PASSWORD}`)}` };
  const response = await fetch(`http://127.0.0.1:${port}/api/v1${path}`, {
    headers,
    signal: AbortSignal.timeout(10_000),
  });
  assert.equal(response.status, 200, `${path} answered ${response.status}`);
  return response.json();
}

async function interfaceNamed(name) {
  const interfaces = await api('/interfaces');
  return interfaces.find((entry) => entry.name === name) ?? assert.fail(`no ${name} in ${JSON.stringify(interfaces)}`);
}

function allAreHealthy() {
  const states = Object.entries(stack.containers()).map(([name, { State }]) => `${name} ${State.Health?.Status}`);
  assert.deepEqual(
    states.sort(),
    SERVICES.map((name) => `${name} healthy`),
  );
}

function nothingIsExposed() {
  for (const [name, { Id, HostConfig }] of Object.entries(stack.containers())) {
    assert.equal(HostConfig.NetworkMode === 'host', name === 'probe', `the network of ${name}`);
    assert.deepEqual(Object.keys(HostConfig.PortBindings ?? {}), name === 'api' ? ['3000/tcp'] : []);
    const status = docker('exec', Id, 'cat', '/proc/1/status');
    assert.match(status, /^Uid:(\s+[1-9]\d*){4}$/m, `${name} is root`);
    assert.match(status, /^CapPrm:\s+0+$/m, `${name} has capabilities`);
  }
}

async function historyHoldsAll() {
  const { id } = await interfaceNamed(TAP);
  const history = await api(`/history/flows?interface=${id}&from=0&to=${Math.ceil(Date.now() / 1000) + 600}`);
  assert.equal(history.bytes, sent.bytes);
}

const replay = () => wire(['send', FEED], JSON.stringify(frames.map((frame) => frame.toString('base64'))));

async function testStack() {
  stack.compose('up', '-d');
  await check('every service is healthy', allAreHealthy);
  await check('no service keeps root, and only the web port is published', nothingIsExposed);
  await check('the API asks for a login', async () => {
    assert.equal((await fetch(`http://127.0.0.1:${port}/api/v1/interfaces`)).status, 401);
  });
  await check('the login page is served', async () => {
    assert.match(await (await fetch(`http://127.0.0.1:${port}/`)).text(), /type="password"/);
  });

  replay();
  await check(`the interface shows ${sent.packets} packets and ${sent.bytes} bytes`, async () => {
    const { packets, bytes, drops } = await interfaceNamed(TAP);
    assert.deepEqual({ packets, bytes, drops }, { ...sent, drops: 0 });
  });
  await check('the demo profile supplies traffic', async () => assert.ok((await interfaceNamed('demo')).hosts > 30));

  stack.compose('down');
  // Had the account been lost, admin would now get this password.
  stack.settings.WIRETOP_ADMIN_PASSWORD = 'not the first password';
  stack.compose('up', '-d');
  await check('the account and all of the history survive down and up', historyHoldsAll);
}

async function testSite(site) {
  site.compose('up', '-d');
  await check('a remote site connects with CURVE', async () => {
    assert.ok((await interfaceNamed('sites')).sources.some(({ site, state }) => site === 'Oslo' && state === 'live'));
  });
  replay();
  await check("the centre shows the site's traffic", async () =>
    assert.equal((await interfaceNamed('sites')).bytes, sent.bytes),
  );
}

async function testRouter() {
  const flowsNow = async () => api(`/interfaces/${(await interfaceNamed('netflow')).id}/flows`);
  const showsMoreThan = (bytes) => async () => {
    const [flow] = (await flowsNow()).items;
    assert.deepEqual([flow.exporter, flow.bytes > bytes], ['127.0.0.1', true]);
  };
  await check("the netflow profile takes a router's exports", showsMoreThan(0));
  stack.compose('up', '-d', '--no-deps', '--force-recreate', 'netflow');
  // More than a stopping probe can still have had on its way.
  const { bytes } = (await flowsNow()).items[0];
  await check('they resume, from the true address, when it is recreated', showsMoreThan(bytes + 3000));
}

/** Adds the optional parts to the running stack. */
async function testCentre() {
  const [centreKeys, siteKeys] = [makeKeys(), makeKeys()];
  const [centre, routerPort] = [`127.0.0.1:${await freePort()}`, await freePort()];
  stack.selection = [...BASE, ...CENTRE];
  Object.assign(stack.settings, {
    WIRETOP_ZMQ_SECRET_KEY: centreKeys.secretKey,
    WIRETOP_SITE_KEYS: siteKeys.publicKey,
    WIRETOP_SITES_PORT: centre,
    WIRETOP_NETFLOW_LISTEN: `127.0.0.1:${routerPort}`,
    WIRETOP_NETFLOW_STATUS_PORT: String(await freePort()),
  });
  const site = new Stack(`wiretop-site-${process.pid}`, ['-f', 'deploy/site/docker-compose.yml'], {
    WIRETOP_SITE: 'Oslo',
    WIRETOP_CENTRE: centre,
    WIRETOP_ZMQ_COLLECTOR_KEY: centreKeys.publicKey,
    WIRETOP_ZMQ_SECRET_KEY: siteKeys.secretKey,
    WIRETOP_INTERFACE: TAP,
    WIRETOP_PROBE_STATUS_PORT: String(await freePort()),
  });
  const stopRouter = startRouter(routerPort);
  try {
    stack.compose('up', '-d');
    await testSite(site);
    await testRouter();
  } finally {
    stopRouter();
    site.compose('down');
  }
}

buildImage();
wire(['add', TAP, FEED]);
try {
  await testStack();
  await testCentre();
} catch (error) {
  console.error(stack.compose('logs', '--no-color', '--tail', '40'), error);
  process.exitCode = 1;
} finally {
  stack.compose('down', '--volumes');
  wire(['delete', TAP]);
}
printTally();
