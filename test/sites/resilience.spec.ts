import { execFileSync, spawnSync } from 'node:child_process';
import { connect, createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { freePort } from '../support/cli.js';
import { enterNetworkNamespace } from '../support/netns.js';
import { freeEndpoint, openProbe, startCentre } from '../support/sites.js';
import { until } from '../support/wait.js';

/** Above 12, so that both ends give the connection up. */
const PARTITION_SECONDS = Number(process.env.PARTITION_SECONDS ?? 14);
const CAN_PARTITION = spawnSync('unshare', ['--net', 'nft', 'add', 'table', 'inet', 't']).status === 0;

let centre;
beforeAll(async () => {
  if (CAN_PARTITION) enterNetworkNamespace();
  centre = await startCentre();
});
afterAll(() => centre.stop());

const both = (bytes) => ({ live: bytes, stored: bytes });

/** One probe that the collector connects to, and two that connect to it. */
async function threeProbes() {
  const endpoints = [await freeEndpoint(), `${await freeEndpoint()}c`];
  const probes = await Promise.all([0, 1, 1].map((at, n) => openProbe(endpoints[at], { probe: `p${n}` })));
  const stops = probes.map((probe) => probe.keepSending());
  return {
    endpoints,
    flowing: () => {
      const before = probes.map(({ publisher }) => publisher.backlog.newest);
      return until('all probes to be read', () =>
        probes.every(({ publisher }, n) => publisher.backlog.delivered > before[n]),
      );
    },
    finish() {
      for (const stop of stops) stop();
      return probes.reduce((sum, { bytes }) => sum + bytes, 0);
    },
  };
}

it('loses and doubles nothing when the collector is killed', async () => {
  const { endpoints, flowing, finish } = await threeProbes();
  for (let kills = 0; kills < 2; kills++) {
    const run = centre.collector('killed', endpoints);
    await flowing();
    await run.stop('SIGKILL');
  }
  centre.collector('killed', endpoints);
  await flowing();
  const bytes = finish();
  expect(await centre.totals('killed', bytes)).toEqual(both(bytes));
});

it.skipIf(!CAN_PARTITION)(
  `marks probes stale in a partition of ${PARTITION_SECONDS} s, and loses and doubles nothing`,
  async () => {
    const { endpoints, flowing, finish } = await threeProbes();
    centre.collector('parted', endpoints);
    await flowing();
    const ports = `{ ${endpoints.map((endpoint) => /(\d+)c?$/.exec(endpoint)[1]).join()} }`;
    const chain = `type filter hook input priority 0; tcp dport ${ports} drop; tcp sport ${ports} drop;`;
    execFileSync('nft', [`table inet cut { chain in { ${chain} }; }`]);
    const partition = delay(PARTITION_SECONDS * 1000);
    const { problems } = await centre.shown(
      'parted',
      ({ sources }) => sources.filter(({ state }) => state === 'stale').length === 3,
    );
    expect(problems).toEqual(Array(3).fill(expect.stringMatching(/^p\d: nothing heard/)));
    await partition;
    execFileSync('nft', ['delete table inet cut']);
    await flowing();
    const bytes = finish();
    expect(await centre.totals('parted', bytes)).toEqual(both(bytes));
    expect((await centre.shown('parted')).problems).toEqual([]);
  },
  (PARTITION_SECONDS + 120) * 1000,
);

it('opens again a connection that a proxy keeps up and no longer serves', async () => {
  const [probe, port] = [await openProbe(await freeEndpoint()), await freePort()];
  const sockets = [];
  const proxy = createServer((near) => {
    const far = connect(Number(new URL(probe.endpoint).port), '127.0.0.1');
    for (const end of [near, far]) sockets.push(end.on('error', () => {}));
    near.pipe(far).pipe(near);
  }).listen(port, '127.0.0.1');
  onTestFinished(() => [proxy.close(), ...sockets.map((each) => each.destroy())]);
  centre.collector('proxied', `tcp://127.0.0.1:${port}`);
  probe.send();
  await centre.shown('proxied', ({ bytes }) => bytes === 300);
  for (const each of sockets) each.unpipe();
  probe.send();
  expect(await centre.totals('proxied', 600)).toEqual(both(600));
});

it('counts and shows what did not fit in the backlog', async () => {
  const probe = await openProbe(await freeEndpoint(), {}, { backlogBytes: 20_000 });
  const first = centre.collector('overflow', probe.endpoint);
  probe.send();
  await probe.publisher.drain(60_000);
  await first.stop('SIGKILL');
  for (let n = 0; n < 100; n++) probe.send();
  const { droppedBatches, droppedBytes } = probe.publisher.backlog.losses;
  expect(droppedBatches).toBeGreaterThan(0);
  centre.collector('overflow', probe.endpoint);
  expect(await centre.totals('overflow', probe.bytes - droppedBytes)).toEqual(both(probe.bytes - droppedBytes));
  const { sources, problems } = await centre.shown('overflow');
  expect(sources[0].lostBatches).toBe(droppedBatches);
  expect(problems).toEqual([
    expect.stringContaining(`${droppedBatches} batches are lost, covering ${droppedBytes} bytes`),
  ]);
});

it('goes on with a restarted probe, and reports its skewed clock', async () => {
  const endpoint = await freeEndpoint();
  centre.collector('skewed', endpoint);
  const first = await openProbe(endpoint);
  first.send();
  await first.publisher.drain(60_000);
  first.publisher.close();
  const realNow = Date.now;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => realNow() + 600_000);
  onTestFinished(() => clock.mockRestore());
  (await until('the port to be free', () => openProbe(endpoint))).send();
  const { sources, problems } = await centre.shown('skewed', ({ bytes }) => bytes === 600);
  expect(sources).toHaveLength(1);
  expect(Math.abs(sources[0].clockSkew - 600)).toBeLessThan(5);
  expect(problems).toEqual([expect.stringMatching(/clock is \d+ s ahead/)]);
});
