// `npm run test:compose`: builds the image, brings the stack up, replays a capture onto a veth pair and checks the API.
// It needs Node and a working Docker, and none of the npm packages.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { buildImage, docker, freePort, Stack, wire } from './stack.js';

const PASSWORD = 'correct horse battery staple';
const SERVICES = ['api', 'collector', 'demo', 'demo-collector', 'historian', 'probe', 'redis'];
const [TAP, FEED] = [`wt${process.pid}a`, `wt${process.pid}b`];
const WAIT_MS = 180_000;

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
const stack = new Stack(`wiretop-test-${process.pid}`, {
  WIRETOP_INTERFACE: TAP,
  WIRETOP_WEB_PORT: `127.0.0.1:${port}`,
  WIRETOP_PROBE_STATUS_PORT: String(await freePort()),
  WIRETOP_ADMIN_PASSWORD: PASSWORD,
});
let passed = 0;

/** Tries `test` until it no longer throws. */
async function check(what, test) {
  for (const deadline = Date.now() + WAIT_MS; ; await delay(1000)) {
    try {
      await test();
      break;
    } catch (error) {
      if (Date.now() > deadline) throw new Error(`failed: ${what}`, { cause: error });
    }
  }
  console.log(`ok ${++passed} - ${what}`);
}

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

  wire(['send', FEED], JSON.stringify(frames.map((frame) => frame.toString('base64'))));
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

buildImage();
wire(['add', TAP, FEED]);
try {
  await testStack();
} catch (error) {
  console.error(stack.compose('logs', '--no-color', '--tail', '40'), error);
  process.exitCode = 1;
} finally {
  stack.compose('down', '--volumes');
  wire(['delete', TAP]);
}
console.log(`${passed} passed, ${process.exitCode ? 1 : 0} failed`);
