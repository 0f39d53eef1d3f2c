import { deflateSync } from 'node:zlib';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { Subscriber, XPublisher } from 'zeromq';
import { messageHeader, TLV_SAMPLE } from '../support/ntopng-messages.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { freeEndpoint, openProbe, startCentre, uniqueRecord } from '../support/sites.js';

let centre;
beforeAll(async () => void (centre = await startCentre()));
afterAll(() => centre.stop());

/** Resolves once a collector has subscribed to flows and events. */
async function openSender(endpoint, role = 'bind') {
  const socket = new XPublisher({ linger: 0 });
  onTestFinished(() => socket.close());
  await socket[role](endpoint);
  for (const topics = new Set(['flow', 'event']); topics.size > 0;)
    topics.delete((await socket.receive())[0].toString('latin1', 1));
  return socket;
}

const flow = (port, more = {}) => ({ 8: '10.0.0.1', 7: port, 12: '2.2.2.2', 11: 443, 4: 6, 2: 1, 1: 1000, ...more });
const json = JSON.stringify;

it('tells the formats apart on one endpoint, and counts what is lost or broken', async () => {
  const endpoint = await freeEndpoint();
  centre.collector('mixed', endpoint, ['-m', '2001:db8::/32']);
  const sender = await openSender(endpoint);
  const labelled = {
    IPV6_SRC_ADDR: '2001:db8::1',
    IPV6_DST_ADDR: '2001:db9::1',
    L4_SRC_PORT: 40004,
    L4_DST_PORT: 53,
    PROTOCOL: 17,
    IN_PKTS: 1,
    IN_BYTES: 1000,
    NOTE: '<b>',
  };
  const messages = [
    [{ size: 40 }, json(flow(40001))],
    [{ version: 1, id: 1 }, json([flow(40002), flow(40003, { 8: 'nowhere' })])],
    [{ id: 2 }, json(labelled)],
    [
      { id: 3, topic: 'event' },
      json({ time: 1.7e12, packet_drops: 7, iface: { name: 'eth9' }, probe: { ip: '192.0.2.9' } }),
    ],
    [{ id: 4 }, '{"8":'],
    [{ size: 28, id: 5 }, Buffer.concat([Buffer.of(0), deflateSync(json([flow(443, { 11: 49620 })]))])],
    [{ version: 3, id: 9 }, TLV_SAMPLE],
  ];
  for (const [header, body] of messages) await sender.send([messageHeader(header), body]);
  expect(await centre.totals('mixed', 5000)).toEqual({ live: 5000, stored: 5000 });
  const { sources } = await centre.shown('mixed');
  expect(sources).toMatchObject([
    { format: 'tlv', probe: '192.0.2.9', source: 'eth9', records: 5, drops: 7, lostBatches: 3, rejected: 2 },
  ]);
  const byPort = Object.fromEntries((await centre.flows('mixed')).map((each) => [each.client.port, each]));
  expect(byPort[49620]).toMatchObject({
    l7: 'TLS',
    confidence: 'guess',
    server: { ip: '10.0.0.1', port: 443, bytes: 1000 },
  });
  expect(byPort[40000]).toMatchObject({ l7: 'HTTP', app: 'Google' });
  expect((await centre.api.json(`/api/v1/interfaces/mixed/flows/${byPort[40004].id}`)).details.extra).toEqual({
    NOTE: '<b>',
  });
  const { items } = await centre.api.json('/api/v1/interfaces/mixed/hosts');
  expect(items.filter(({ local }) => local).map(({ ip }) => ip)).toEqual(['2001:db8::1']);
});

it('listens for senders of both kinds at once, and opens again a connection that an oversized message closed', async () => {
  const [listening, dialled] = [await freeEndpoint(), await freeEndpoint()];
  centre.collector('both', [`${listening}c`, dialled]);
  (await openProbe(`${listening}c`)).send();
  for (const source of [1, 2])
    await (await openSender(listening, 'connect')).send([messageHeader({ source }), json(flow(40000 + source))]);
  const sender = await openSender(dialled);
  await sender.send([messageHeader(), Buffer.alloc(33 << 20)]);
  while ((await sender.receive())[0].toString('latin1') !== '\x00flow');
  while ((await sender.receive())[0].toString('latin1') !== '\x01flow');
  await sender.send([messageHeader(), json(flow(40003))]);
  expect((await centre.shown('both', ({ bytes }) => bytes === 3300)).sources).toHaveLength(4);
});

it.each([
  [[], { 8: '10.0.0.1', 11: 443, 1: 100, 23: 200 }],
  [['--json-labels'], { IPV4_SRC_ADDR: '10.0.0.1', L4_DST_PORT: 443, IN_BYTES: 100, OUT_BYTES: 200 }],
])("exports 1.2's JSON to every subscriber, with %j", async (args, expected) => {
  const [probe, exit] = [await openProbe(await freeEndpoint()), await freeEndpoint()];
  centre.collector(`json${args.length}`, probe.endpoint, ['-I', exit, ...args]);
  probe.keepSending();
  await Promise.all(
    [1, 2, 3].map(async () => {
      const socket = new Subscriber({ linger: 0 });
      onTestFinished(() => socket.close());
      socket.connect(exit);
      socket.subscribe('flow');
      const [header, body] = await socket.receive();
      expect([
        header.length,
        header.toString('latin1', 0, 5),
        header.readUInt32LE(32),
        header.readUInt32LE(36),
      ]).toEqual([40, 'flow\0', 0, body.length]);
      expect(JSON.parse(body)).toMatchObject(expected);
    }),
  );
});

it.each(['json', 'tlv'])('exports every byte in flows as %s, to a subscriber that comes late', async (format) => {
  const [input, exit] = [await freeEndpoint(), await freeEndpoint()];
  const large = await openProbe(await freeEndpoint());
  large.send([uniqueRecord({ server: { bytes: 2 ** 34 + 1 } })]);
  centre.start('probe', ['-i', writeOfficeCapture(30).path, '--zmq', input]);
  centre.collector(`from-${format}`, [input, large.endpoint], ['-I', exit, '--export-format', format]);
  const { bytes } = await centre.shown(
    `from-${format}`,
    (each) => each.sources[0].state === 'done' && each.bytes > 2 ** 34,
  );
  const inFlows = bytes - (await centre.api.json(`/api/v1/interfaces/from-${format}`)).other.bytes;
  centre.collector(`to-${format}`, exit);
  expect(await centre.totals(`to-${format}`, inFlows)).toEqual({ live: inFlows, stored: inFlows });
  expect((await centre.shown(`to-${format}`)).sources).toMatchObject([{ format, lostBatches: 0, rejected: 0 }]);
});
