import { constants, deflateRawSync, deflateSync } from 'node:zlib';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFailed, onTestFinished } from 'vitest';
import { XPublisher } from 'zeromq';
import { encodeBatch } from '../../libs/wire/native/encode.js';
import { Header } from '../../libs/wire/native/layout.js';
import { FLOW, FLOW_FIELDS, freeUdpPort, ipfix, sendDatagrams, set, sflow, template } from '../support/exports.js';
import { bytes } from '../support/frames.js';
import { CAN_CAP, CAPPED, MIB, PAST_CAP } from '../support/memory-cap.js';
import { messageHeader, TLV_SAMPLE } from '../support/ntopng-messages.js';
import { batchOf } from '../support/records.js';
import { startDeployment } from '../support/services.js';
import { openProbe, uniqueRecord } from '../support/sites.js';
import { until } from '../support/wait.js';

const MAX_BODY = 4 * MIB;
const FLOW_BYTES = 1000;

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const flow = (more = '') => `{"8":"10.0.0.1","12":"192.0.2.1","4":17,"2":1,"1":${FLOW_BYTES}${more}}`;
const arrays = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const compressed = (text) => bytes('00', deflateSync(text));

/** A block that is fully flushed refers to nothing before it, and so can be repeated. */
function inflatingPastCap() {
  const block = deflateRawSync(Buffer.alloc(MIB, ' '), { finishFlush: constants.Z_FULL_FLUSH });
  return bytes('00 789c', ...Array(PAST_CAP / MIB).fill(block));
}

/** A native batch with nothing but its first part. */
function batchWithMeta(json) {
  const header = encodeBatch(batchOf([])).subarray(0, Header.SIZE);
  header.writeUInt32LE(json.length, Header.META_LENGTH);
  header.writeUInt32LE(0, Header.SLICES_LENGTH);
  return bytes(header, Buffer.from(json));
}

function batchClaiming(records) {
  const body = encodeBatch(batchOf([uniqueRecord()]));
  body.writeUInt16LE(records, Header.SIZE + body.readUInt32LE(Header.META_LENGTH));
  return body;
}

// prettier-ignore
const REFUSED_BODIES = [
  ['one byte past 4 MiB', () => flow().padEnd(MAX_BODY + 1), 'its body is larger than 4 MiB'],
  ['inflating one byte past 4 MiB', () => compressed(flow().padEnd(MAX_BODY + 1)), 'inflates to more than 4 MiB'],
  ['inflating past the cap', inflatingPastCap, 'inflates to more than 4 MiB'],
  ['33 levels of JSON', () => flow(`,"x":${arrays(32)}`), 'its JSON nests deeper than 32 levels'],
  ['a million levels of JSON', () => flow(`,"x":${arrays(1e6)}`), 'its JSON nests deeper than 32 levels'],
];

const bodiesAtTheLimits = () => [
  flow().padEnd(MAX_BODY),
  compressed(flow().padEnd(MAX_BODY)),
  flow(`,"x":${arrays(31)}`),
  flow(`,"json":"${arrays(1e6)}"`),
  flow(times(200_000, (at) => `,"f${at}":1.5`).join('')),
  // A million blocks within each other; a million items in a block with the longest name.
  bytes(TLV_SAMPLE.subarray(0, -1), '2c01'.repeat(1e6)),
  bytes(TLV_SAMPLE.subarray(0, -1), 'bc ffff', Buffer.alloc(0xffff, 'x'), '220101'.repeat(1e6)),
];

// prettier-ignore
const REFUSED_BATCHES = [
  ['4,097 records', () => batchClaiming(4097), 'more than 4096 records'],
  ['millions of JSON values', () => batchWithMeta(`[${'{},'.repeat(10 * MIB)}{}]`), 'more than 200000 values'],
  ['33 levels of JSON', () => batchWithMeta(arrays(33)), 'nests deeper than 32 levels'],
  ['199,000 values of the wrong type', () => batchWithMeta(`{"source":{"networks":[${Array(199_000).fill(0)}]}}`), 'source'],
];

describe.skipIf(!CAN_CAP)('a collector and a probe under the cap', () => {
  const NAMES = ['foreign', 'frames', 'routers', ...REFUSED_BATCHES.map((_, at) => `native${at}`)];
  let deployment, collector, probe, udpPort, foreign;
  let sentBytes = 0;

  const shown = (name, test) => deployment.api.interfaceWhere((each) => each.name === name && test(each));
  const subscribed = async (socket) => {
    while ((await socket.receive())[0].toString('latin1') !== '\x01flow');
  };

  async function openSender(name) {
    const socket = new XPublisher({ linger: 0 });
    await socket.bind(deployment.endpoint(name));
    await subscribed(socket);
    return socket;
  }

  /** Gives the sender's status once so many more flows are counted. */
  async function send(bodies, flows) {
    for (const body of bodies) await foreign.send([messageHeader(), body]);
    sentBytes += flows * FLOW_BYTES;
    return (await shown('foreign', (each) => each.bytes === sentBytes)).sources[0];
  }

  beforeAll(async () => {
    [deployment, udpPort] = [await startDeployment(), await freeUdpPort()];
    const inputs = NAMES.flatMap((name) => ['-i', `${name}@${deployment.endpoint(name)}`]);
    collector = deployment.start('collector', inputs, CAPPED);
    probe = deployment.start(
      'probe',
      ['-i', `netflow://127.0.0.1:${udpPort}`, '--zmq', deployment.endpoint('routers')],
      CAPPED,
    );
    deployment.start('api');
    foreign = await openSender('foreign');
  });
  beforeEach(() => onTestFailed(() => console.error(collector.stderr, probe.stderr)));
  afterAll(async () => {
    foreign?.close();
    await deployment?.stop();
  });

  let refusals = 0;
  it.each(REFUSED_BODIES)('refuse a body of %s, and take the next', async (_, body, cause) => {
    const { rejected, problems } = await send([body(), flow()], 1);
    expect([rejected, problems.join()]).toEqual([++refusals, expect.stringContaining(cause)]);
  });

  it('take bodies of 4 MiB, with 32 levels of JSON or any number of fields and TLV blocks', async () => {
    const bodies = bodiesAtTheLimits();
    expect((await send(bodies, bodies.length)).rejected).toBe(refusals);
  });

  it('take a frame of 32 MiB, and close the connection for one past the cap', async () => {
    const sender = await openSender('frames');
    onTestFinished(() => sender.close());
    await sender.send([messageHeader(), flow(), Buffer.alloc(32 * MIB)]);
    await shown('frames', (each) => each.bytes === FLOW_BYTES);
    await sender.send([messageHeader(), Buffer.alloc(PAST_CAP / 2)]);
    await subscribed(sender);
    await sender.send([messageHeader(), flow()]);
    const { sources } = await shown('frames', (each) => each.bytes === 2 * FLOW_BYTES);
    expect(sources[0].rejected).toBe(1);
    await expect.poll(() => collector.stderr).toContain('sent a frame that is larger than 32 MiB');
  });

  it.each(REFUSED_BATCHES.map((row, at) => [...row, `native${at}`]))(
    'refuse a native batch of %s, and take one of 4,096 records',
    async (_, body, cause, name) => {
      const sender = await openProbe(deployment.endpoint(name), {}, { backlogBytes: 64 * MIB });
      sender.publisher.publishEncoded(body());
      sender.send(times(4096, () => uniqueRecord()));
      expect((await shown(name, (each) => each.bytes === sender.bytes)).sources[0].rejected).toBe(1);
      await expect.poll(() => collector.stderr).toMatch(new RegExp(`cannot read a batch for ${name}: .*${cause}`));
    },
  );

  const exporters = () => deployment.api.json('/api/v1/interfaces/routers/exporters');
  const layout = template(256, FLOW_FIELDS);

  /** UDP may lose some, so they are sent until the router's status shows them. */
  async function exportUntil(from, datagrams, test) {
    return until(`the status of ${from}`, async () => {
      await sendDatagrams(udpPort, datagrams, from);
      return (await exporters()).items.find((router) => router.address === from && test(router));
    });
  }

  it('take a template of 512 fields, and count one of 513 as malformed', async () => {
    const wide = (count) => {
      const extra = Object.fromEntries(times(count - 8, (at) => [`field${at}`, [1000 + at, 1]]));
      const shape = template(256, { ...FLOW_FIELDS, ...extra });
      return ipfix([shape.ipfix, shape.data(FLOW)]);
    };
    const router = await exportUntil('127.0.0.2', [wide(512), wide(513)], (each) => each.records && each.malformed);
    expect(router.lastFault).toContain('more than 512 fields');
  });

  it('take 256 domains of a router, and count the next as malformed', async () => {
    const datagrams = times(257, (domain) => ipfix([layout.ipfix], { domain }));
    const router = await exportUntil('127.0.0.3', datagrams, (each) => each.malformed);
    expect([router.templates, router.lastFault]).toEqual([256, expect.stringContaining('the limit of 256')]);
  });

  it('drop and count data that waits for its template, past 16 MiB', async () => {
    const datagrams = Array(100).fill(ipfix([set(300, Buffer.alloc(60_000))]));
    const { missingTemplates } = await exportUntil('127.0.0.4', datagrams, (each) => each.droppedSets);
    expect(missingTemplates).toEqual([{ domain: 0, id: 300, heldSets: Math.floor((16 * MIB) / 60_512) }]);
  });

  it('take 1,024 routers, and count what others send as refused', async () => {
    const datagrams = times(1100, (at) => sflow([], { agent: `10.9.${at >> 8}.${at & 255}` }));
    await until('a full table', async () => {
      const { total, listeners } = await exporters();
      const [{ refused }] = listeners;
      if (!refused) await sendDatagrams(udpPort, datagrams);
      return refused > 0 && total === 1024;
    });
    await shown('routers', ({ problems }) => problems.join().includes('are refused: there are too many'));
  });
});
