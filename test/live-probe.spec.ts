import { readFileSync } from 'node:fs';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { freePort, runWiretop, startWiretop } from './support/cli.js';
import { addVethPair, CAN_CAPTURE, enterNetworkNamespace, ip, replay } from './support/netns.js';
import { writeOfficeCapture } from './support/office-capture.js';
import { until } from './support/wait.js';

const ZMQ = ['--zmq', 'tcp://127.0.0.1:5556'];
let probe;

async function startProbe(device, args) {
  const port = await freePort();
  probe = startWiretop(['probe', '-i', device, ...ZMQ, '--status-port', `127.0.0.1:${port}`, ...args]);
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`);
  const status = {
    becomes: (code) => until(`/readyz to answer ${code}`, async () => (await get('/readyz')).status === code),
    async counts() {
      const text = await (await get('/metrics')).text();
      const value = (name) => Number(new RegExp(`probe_${name}_total\\S* (\\d+)`).exec(text)[1]);
      return { packets: value('packets'), drops: value('dropped_packets') };
    },
  };
  await status.becomes(200);
  return status;
}

describe.skipIf(!CAN_CAPTURE).each([
  ['the ring', []],
  ['two rings', ['--workers', 2]],
  ['libpcap', ['--capture', 'libpcap']],
])('a probe on %s', (_, args) => {
  beforeAll(enterNetworkNamespace);
  afterEach(() => probe?.stop('SIGKILL'));

  it('says in one line that it may not capture', async () => {
    const prefix = ['setpriv', '--bounding-set=-net_raw', '--inh-caps=-net_raw'];
    const { status, stderr } = await runWiretop(['probe', '-i', 'lo', ...ZMQ, ...args], { prefix });
    expect(status).toBe(2);
    expect(stderr).toMatch(/^wiretop: no permission to capture on lo\. .*root.*\n$/);
  });

  it('gives up root, and still follows an interface that is made again', async () => {
    const pair = addVethPair();
    const status = await startProbe(pair.tap, args);
    expect(readFileSync(`/proc/${probe.child.pid}/status`, 'utf8')).toMatch(/^CapPrm:\s+0+$/m);
    ip('link', 'delete', pair.tap);
    await status.becomes(503);
    addVethPair(pair);
    await status.becomes(200);
    const { packets } = await replay(pair.feed, writeOfficeCapture(1, { maxPackets: 500 }).path);
    await expect.poll(status.counts).toEqual({ packets, drops: 0 });
    expect(await probe.stop()).toBe(0);
  });

  it('accounts for every packet that it was too slow for', async () => {
    const { tap, feed } = addVethPair();
    const status = await startProbe(tap, args);
    const office = writeOfficeCapture(5);
    probe.child.kill('SIGSTOP');
    const sent = await replay(feed, office.path, ['--topspeed', '--loop', Math.ceil(100e6 / office.bytes)]);
    probe.child.kill('SIGCONT');
    await expect.poll(() => status.counts().then(({ packets, drops }) => packets + drops)).toBe(sent.packets);
    expect((await status.counts()).drops).toBeGreaterThan(0);
  });
});
