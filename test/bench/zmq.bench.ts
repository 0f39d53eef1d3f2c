// Flows per second from a sender on loopback to the collector's tables, as the api shows them, with history's queue
// and the historian running. Messages are encoded beforehand, and the sender waits and never drops.
import { setTimeout as delay } from 'node:timers/promises';
import { XPublisher } from 'zeromq';
import { MAX_BATCH_RECORDS } from '../../libs/flow/batch.js';
import { BatchPublisher } from '../../libs/transport/publisher.js';
import { encodeBatch } from '../../libs/wire/native/encode.js';
import { jsonHeader, tlvHeader } from '../../libs/wire/ntopng/header.js';
import { jsonBodies, tlvBodies } from '../../libs/wire/ntopng/write-bodies.js';
import { freePort } from '../support/cli.js';
import { batchOf, flowRecord } from '../support/records.js';
import { startDeployment } from '../support/services.js';
import { until } from '../support/wait.js';
import { cpuSeconds, target } from './support/measure.js';

const FLOWS = 100_000;
/** Each flow is reported this often: once as a new flow, then as a known one. */
const ROUNDS = Number(process.env.BENCH_RUNS ?? 6);
const BYTES_PER_RECORD = 300;
const ARRAY_FLOWS = 64;

const now = Math.floor(Date.now() / 1000);
const records = Array.from({ length: FLOWS }, (_, n) =>
  flowRecord({
    ...{ first: now - (n % 30), last: now, l7: 'TLS', confidence: 'dpi' },
    client: { ip: `10.0.${n % 8}.${n % 251}`, port: 32768 + (n % 28_001) },
    server: { ip: `198.18.${n % 41}.${n % 241}` },
  }),
);

function chunks(items, size) {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}

async function foreignSender(endpoint, bodies, header) {
  const socket = new XPublisher({ linger: 0, noDrop: true, sendHighWaterMark: 0 });
  await socket.bind(endpoint);
  while ((await socket.receive())[0].toString('latin1', 1) !== 'flow');
  let id = 0;
  return {
    async sendRound() {
      for (const body of bodies) await socket.send([header(body.length, ++id), body]);
    },
    close: () => socket.close(),
  };
}

async function nativeSender(endpoint) {
  const bodies = chunks(records, MAX_BATCH_RECORDS).map((chunk) => encodeBatch(batchOf(chunk)));
  const publisher = await BatchPublisher.open({ endpoint, backlogBytes: 2 ** 30 });
  await until('the collector', () => publisher.subscriberCount > 0);
  return { sendRound: () => bodies.forEach((body) => publisher.publishEncoded(body)), close: () => publisher.close() };
}

const objects = jsonBodies(records, false).map(({ body }) => body);
const arrays = chunks(objects, ARRAY_FLOWS).map((chunk) => Buffer.from(`[${chunk.join()}]`));
const tlv = tlvBodies(records).map(({ body }) => body);
const CASES = {
  'json-single': { aim: null, open: (endpoint) => foreignSender(endpoint, objects, jsonHeader) },
  'json-arrays': { aim: 200_000, open: (endpoint) => foreignSender(endpoint, arrays, jsonHeader) },
  tlv: { aim: 200_000, open: (endpoint) => foreignSender(endpoint, tlv, tlvHeader) },
  native: { aim: 500_000, open: nativeSender },
};

async function measure(deployment, name, { aim, open }) {
  const endpoint = `tcp://127.0.0.1:${await freePort()}`;
  const collector = deployment.start('collector', ['-i', `${name}@${endpoint}`]);
  collector.child.stderr.pipe(process.stderr);
  const sender = await open(endpoint);
  const { id } = await deployment.api.interfaceWhere((each) => each.name === name);
  const inFlows = async () => (await deployment.api.json(`/api/v1/interfaces/${id}`)).bytes / BYTES_PER_RECORD;
  const total = FLOWS * ROUNDS;
  const [started, cpuBefore] = [performance.now(), cpuSeconds(collector.child.pid)];
  for (let round = 0; round < ROUNDS; round++) await sender.sendRound();
  const counted = await until('every flow', async () => (await delay(100), await inFlows()) >= total && inFlows());
  const rate = total / ((performance.now() - started) / 1000);
  const perCpuSecond = total / (cpuSeconds(collector.child.pid) - cpuBefore);
  sender.close();
  await collector.stop();
  const figure = (value) => Math.round(value).toLocaleString('en').padStart(9);
  console.log(`${name.padEnd(12)}${figure(rate)} flows/s ${figure(perCpuSecond)} per second of the collector's CPU`);
  target(`${name}: ${counted} of ${total} records counted`, counted === total);
  if (aim) target(`${name}: above ${aim} flows/s`, rate > aim);
  await until('the historian', async () => (await deployment.redis.client.xlen('wiretop:1:history')) === 0);
}

const deployment = await startDeployment();
try {
  deployment.start('api');
  deployment.start('historian');
  const only = process.env.BENCH_FORMATS?.split(',') ?? Object.keys(CASES);
  for (const name of only) await measure(deployment, name, CASES[name]);
} finally {
  await deployment.stop();
}
