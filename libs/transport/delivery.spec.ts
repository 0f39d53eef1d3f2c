import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Subscriber } from 'zeromq';
import { scratchDir } from '../../test/support/cli.js';
import { batchOf, flowRecord } from '../../test/support/records.js';
import { RecordKind } from '../flow/record.js';
import { decodeBatch } from '../wire/native/decode.js';
import { SOCKET_SETTINGS } from './endpoint.js';
import { BatchPublisher } from './publisher.js';
import { BatchReceiver } from './receiver.js';

async function openPublisher(settings = {}) {
  const endpoint = `ipc://${join(scratchDir(), 'probe.sock')}`;
  const publisher = await BatchPublisher.open({ endpoint, backlogBytes: 1 << 24, ...settings });
  onTestFinished(() => publisher.close());
  return { publisher, endpoint };
}

/** `store` outlives a subscriber, as Redis outlives a collector. */
function subscribe(endpoint, store = { position: 0, batches: [] }, loses = () => false) {
  const socket = new Subscriber(SOCKET_SETTINGS);
  const receiver = new BatchReceiver(socket, {
    position: () => store.position,
    announced: () => {},
    async take({ sequence }, body) {
      store.batches.push(decodeBatch(body));
      store.position = sequence;
    },
  });
  socket.connect(endpoint);
  void (async () => {
    for await (const frames of socket) if (!loses()) await receiver.handle(frames);
  })();
  onTestFinished(() => socket.close());
  return { socket, store, numbers: () => store.batches.map(({ report }) => report.activeFlows) };
}

const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

function publishNumbered(publisher, numbers, records = [flowRecord()]) {
  for (const activeFlows of numbers) publisher.publish(batchOf(records, { activeFlows }));
}

it('holds batches for a subscriber that comes later', async () => {
  const { publisher, endpoint } = await openPublisher();
  publishNumbered(publisher, range(0, 3000));
  const { numbers } = subscribe(endpoint);
  expect(await publisher.drain(30_000)).toBe(true);
  expect(numbers()).toEqual(range(0, 3000));
});

it('resumes where a restarted subscriber stopped, although another took everything meanwhile', async () => {
  const { publisher, endpoint } = await openPublisher();
  const [first, other] = [subscribe(endpoint), subscribe(endpoint)];
  publishNumbered(publisher, range(0, 1));
  await expect.poll(() => first.store.position + other.store.position).toBeGreaterThan(0);
  const [leaving, staying] = first.store.position > 0 ? [first, other] : [other, first];
  leaving.socket.close();
  publishNumbered(publisher, range(1, 100));
  await expect.poll(() => staying.store.position).toBe(100);
  await expect.poll(subscribe(endpoint, leaving.store).numbers).toEqual(range(0, 100));
});

it('asks again for what was lost on the way', async () => {
  const { publisher, endpoint } = await openPublisher();
  publishNumbered(publisher, range(0, 50));
  let messages = 0;
  await expect.poll(subscribe(endpoint, undefined, () => ++messages === 10).numbers).toEqual(range(0, 50));
});

it('makes a source that can wait do so until a subscriber has stored its batches', async () => {
  const { publisher, endpoint } = await openPublisher({ backlogBytes: 20_000, fingerprint: 'file' });
  const reading = (async () => {
    for (const number of range(0, 500)) {
      publishNumbered(publisher, [number]);
      await publisher.room();
    }
  })();
  await expect.poll(subscribe(endpoint).numbers).toEqual(range(0, 500));
  await reading;
  expect(publisher.backlog.losses).toMatchObject({ thinnedBatches: 0, droppedBatches: 0 });
});

it('cuts updates before slices when the backlog is full', async () => {
  const { publisher, endpoint } = await openPublisher({ backlogBytes: 50_000 });
  const updates = Array(200).fill(flowRecord({ kind: RecordKind.UPDATE }));
  publishNumbered(publisher, range(0, 20), [flowRecord({ kind: RecordKind.SLICE }), ...updates]);
  const { numbers, store } = subscribe(endpoint);
  await expect.poll(numbers).toEqual(range(0, 20));
  expect([store.batches[0].records.length, store.batches[19].records.length]).toEqual([1, 201]);
});

it('counts what it has to drop', async () => {
  const { publisher, endpoint } = await openPublisher({ backlogBytes: 10_000 });
  publishNumbered(publisher, range(0, 100));
  const { droppedBatches, droppedBytes } = publisher.backlog.losses;
  expect(droppedBatches).toBeGreaterThan(0);
  expect(droppedBytes).toBe(300 * droppedBatches);
  await expect.poll(subscribe(endpoint).numbers).toEqual(range(droppedBatches, 100));
});
