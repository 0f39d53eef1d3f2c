import { afterAll, beforeAll, expect, it } from 'vitest';
import { writeOfficeCapture } from '../support/office-capture.js';
import { freeEndpoint, openProbe, startCentre, uniqueRecord } from '../support/sites.js';
import { until } from '../support/wait.js';

let centre;
beforeAll(async () => void (centre = await startCentre()));
afterAll(() => centre.stop());

const endpoints = (count) => Promise.all(Array.from({ length: count }, freeEndpoint));
const native = (endpoint) => ['-I', endpoint, '--export-format', 'native'];
const both = (bytes) => ({ live: bytes, stored: bytes });

it('shows at the top of three levels the sum of the leaves, each flow with its site', async () => {
  const [a, b, c, west, east] = await endpoints(5);
  const captures = [a, b, c].map((endpoint, seed) => {
    const capture = writeOfficeCapture(20, { seed: seed + 1 });
    centre.start('probe', ['-i', capture.path, '--zmq', endpoint, '--site', `site${seed}`]);
    return capture;
  });
  centre.collector('west', [a, b], native(west));
  centre.collector('east', c, native(`${east}c`));
  centre.collector('top', [west, `${east}c`]);
  const top = await centre.shown('top', ({ done, sources }) => done && sources.length === 3);
  const sum = (key) => captures.reduce((total, capture) => total + capture[key], 0);
  expect(top).toMatchObject({ packets: sum('packets'), bytes: sum('bytes'), problems: [] });
  const inFlows = top.bytes - (await centre.api.json('/api/v1/interfaces/top')).other.bytes;
  expect((await centre.totals('top', inFlows)).stored).toBe(inFlows);
  expect(new Set((await centre.flows('top')).map(({ site }) => site))).toEqual(new Set(['site0', 'site1', 'site2']));
});

it('counts nothing twice in a mesh of three collectors that all read each other', async () => {
  const exits = await endpoints(3);
  const probes = await Promise.all(exits.map(async (_, n) => openProbe(await freeEndpoint(), { probe: `p${n}` })));
  exits.forEach((exit, n) =>
    centre.collector(`mesh${n}`, [probes[n].endpoint, ...exits.filter((each) => each !== exit)], native(exit)),
  );
  // The second round comes after every copy of the first has gone round.
  for (let round = 1; round <= 2; round++) {
    for (const probe of probes) for (let n = 0; n < 20; n++) probe.send();
    for (const n of [0, 1, 2]) expect(await centre.totals(`mesh${n}`, round * 18_000)).toEqual(both(round * 18_000));
  }
});

it.each(['native', 'json', 'tlv'])('does not take back its own flows on another interface, in %s', async (format) => {
  const [out, back] = await endpoints(2);
  const [own, other] = [await openProbe(await freeEndpoint()), await openProbe(await freeEndpoint())];
  centre.collector(`own-${format}`, own.endpoint, [
    '-i',
    `back-${format}@${back}`,
    '-I',
    out,
    '--export-format',
    format,
  ]);
  centre.collector(`peer-${format}`, [other.endpoint, out], ['-I', back, '--export-format', format]);
  own.send([uniqueRecord(), uniqueRecord()]);
  await centre.shown(`peer-${format}`, ({ bytes }) => bytes === 600);
  other.send();
  expect(await centre.totals(`back-${format}`, 300)).toEqual(both(300));
  expect(await centre.totals(`peer-${format}`, 900)).toEqual(both(900));
});

it('passes on, after kill -9, what a middle collector had stored and not yet sent', async () => {
  const probe = await openProbe(await freeEndpoint());
  const exit = await freeEndpoint();
  const middle = centre.collector('middle', probe.endpoint, native(exit));
  const stop = probe.keepSending();
  await until('the middle to store batches', () => probe.publisher.backlog.delivered > 5);
  await middle.stop('SIGKILL');
  centre.collector('middle', probe.endpoint, native(exit));
  centre.collector('above', exit);
  await centre.shown('above', ({ bytes }) => bytes > 0);
  stop();
  for (const name of ['middle', 'above']) expect(await centre.totals(name, probe.bytes)).toEqual(both(probe.bytes));
});

it('counts a flow that two probes see once with --dedup, and twice without', async () => {
  const [a, b] = await Promise.all(['a', 'b'].map(async (probe) => openProbe(await freeEndpoint(), { probe })));
  centre.collector('once', [a.endpoint, b.endpoint], ['--dedup', '-i', `only-b@${b.endpoint}`]);
  centre.collector('twice', [a.endpoint, b.endpoint]);
  for (const name of ['once', 'only-b', 'twice'])
    await centre.shown(name, ({ sources }) => sources.length > 0 && sources.every(({ state }) => state === 'live'));
  const shared = uniqueRecord();
  a.send([shared, uniqueRecord()]);
  b.send([shared, uniqueRecord()]);
  expect(await centre.totals('twice', 1200)).toEqual(both(1200));
  expect(await centre.totals('only-b', 600)).toEqual(both(600));
  expect(await centre.totals('once', 900)).toEqual(both(900));
  expect((await centre.shown('once')).sources.map(({ bytes }) => bytes)).toEqual([600, 600]);
  const { id } = (await centre.flows('once')).find(({ client }) => client.port === shared.client.port);
  const { details } = await centre.api.json(`/api/v1/interfaces/once/flows/${id}`);
  expect(details.extra['Seen by'].split(', ').sort()).toEqual(['a (eth0)', 'b (eth0)']);
});
