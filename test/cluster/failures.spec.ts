import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { CAN_CAPTURE } from '../support/netns.js';
import { NODES, probeAddress, redisAddress, SERVER, SERVICE_NAME, startCluster } from './cluster.js';

const MERGED = '/api/v1/interfaces/Merged';

// One cluster lives through all of these, in order. History is compared with everything sent since the start.
describe.skipIf(!CAN_CAPTURE)('three probes, two collectors and two apis', () => {
  let cluster, api;

  const sourcesOf = async (collector) =>
    (await api.json('/api/v1/interfaces')).find(({ name }) => name === `nodes@collector-${collector}`).sources;
  const probesOf = async (collector) =>
    (await sourcesOf(collector)).filter(({ state }) => state === 'live').map(({ probe }) => probe);
  const problems = async () => (await api.json('/api/v1/system')).problems.join('\n');

  async function expectEvenShares() {
    const shares = async () => {
      const both = await Promise.all([0, 1].map(probesOf));
      return { sizes: both.map(({ length }) => length).sort(), probes: both.flat().sort() };
    };
    await expect.poll(shares).toEqual({ sizes: [1, 2], probes: ['node-0', 'node-1', 'node-2'] });
  }

  async function expectExactHistory() {
    await expect.poll(() => api.json('/api/v1/history/flows?interface=Merged&limit=0')).toMatchObject(stored());
  }

  /** A flow that spans two periods has two rows. */
  const stored = () => ({ flows: cluster.sent.total, packets: cluster.sent.packets, bytes: cluster.sent.bytes });

  beforeAll(async () => {
    cluster = await startCluster();
    [api] = cluster.apis;
    for (const node of NODES) cluster.start('probe', node);
    for (const index of [0, 1]) for (const service of ['collector', 'api']) cluster.start(service, index);
    cluster.start('historian');
  });

  afterAll(() => cluster?.stop());

  it('divide the probes, and show their sum on either api', async () => {
    await expectEvenShares();
    await cluster.send();
    const { packets, bytes } = cluster.sent;
    for (const each of cluster.apis) {
      await expect.poll(() => each.json(MERGED)).toMatchObject({ type: 'merged', packets, bytes, partial: false });
      await expect.poll(() => each.json(`${MERGED}/hosts/${SERVER}`)).toMatchObject({ packets, bytes });
      expect((await each.json(`${MERGED}/hosts`)).total).toBe(NODES.length + 1);
    }
    await expectExactHistory();
  });

  it.each([0, 1])('lose nothing when collector %i and its api are killed, and say what is missing', async (index) => {
    await cluster.send();
    await Promise.all([cluster.kill('collector', index), cluster.kill('api', index)]);
    api = cluster.apis[1 - index];
    await cluster.send();
    expect(await api.json(`${MERGED}/flows`)).toMatchObject({ partial: true, missing: [`collector-${index}`] });
    const page = await api.fetch('/lua/flows_stats.lua?ifname=Merged');
    expect(await page.text()).toContain(`partial: it lacks the live traffic of collector-${index}`);
    await expect.poll(() => probesOf(1 - index)).toHaveLength(3);
    for (const service of ['collector', 'api']) cluster.start(service, index);
    await cluster.send();
    await expectEvenShares();
    await expectExactHistory();
    await expect.poll(() => cluster.apis[index].json(`${MERGED}/flows`)).toMatchObject({ partial: false });
  });

  it('double nothing when a collector is cut off from Redis but still hears its probes', async () => {
    const mend = cluster.cut(redisAddress(0));
    await cluster.send();
    await expect.poll(() => probesOf(1)).toHaveLength(3);
    await expectExactHistory();
    mend();
    await cluster.send();
    await expectEvenShares();
    await expectExactHistory();
  });

  it('keep their probes while DNS fails, a link is cut and the historian is away', async () => {
    cluster.records[SERVICE_NAME] = null;
    await cluster.kill('historian');
    const mend = cluster.cut(probeAddress(1));
    await cluster.send();
    await expect.poll(problems).toMatch(/cannot look up probes.cluster.test/);
    await expect.poll(problems).toMatch(/nothing heard from the probe/);
    mend();
    cluster.start('historian');
    await expectEvenShares();
    await expectExactHistory();
  });

  it('follow probes that leave, come back and are killed', async () => {
    cluster.records[SERVICE_NAME] = [0, 1].map(probeAddress);
    await expect.poll(problems).not.toMatch(/cannot look up/);
    // As with a pod: it leaves DNS, and then sends the flows that were still open.
    await cluster.send([2], { closes: false });
    await expect
      .poll(() => api.json(`${MERGED}/flows?filter=host 10.9.1.3&sort=-first&limit=1`))
      .toMatchObject({ items: [{ packets: 3 }] });
    expect(await cluster.kill('probe', 2, 'SIGTERM')).toBe(0);
    await expectExactHistory();
    for (const node of [0, 1]) await cluster.kill('probe', node);
    for (const node of [0, 1]) cluster.start('probe', node);
    await expect.poll(async () => (await api.json(MERGED)).sources).toHaveLength(2);

    cluster.start('probe', 2);
    cluster.records[SERVICE_NAME] = NODES.map(probeAddress);
    await expectEvenShares();
    await cluster.send();
    await expectExactHistory();
    const { bytes } = cluster.sent;
    await expect.poll(() => api.json('/api/v1/series?interface=Merged')).toMatchObject({ total: { bytes } });
  });

  it('hand over the probes of a collector that is stopped, and keep its history in the merged view', async () => {
    await cluster.send();
    expect(await cluster.kill('collector', 0, 'SIGTERM')).toBe(0);
    expect(await api.json(MERGED)).toMatchObject({ partial: true, missing: ['collector-0'] });
    await expect.poll(() => probesOf(1)).toHaveLength(3);
    await expectExactHistory();
  });
});
