// NetFlow v9 on loopback, from the first datagram until all of it can be queried, beside nfcapd.
// The sender keeps the receiver's socket buffer part full, so each runs at the most that it takes without loss.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDir } from '../support/cli.js';
import { FLOW, FLOW_FIELDS, freeUdpPort, netflow9, reversed, template } from '../support/exports.js';
import { serviceOf } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';
import { cpuSeconds, isInstalled, target } from './support/measure.js';
import { receiveQueue, sendPaced } from './support/udp-sender.js';

const PER_DATAGRAM = 30;
const SENDING_SECONDS = 6;
const RECORD = { ...FLOW, flags: 0x1b, packets: 10, bytes: 5000, firstUptime: 995_000, lastUptime: 999_000 };
const LAYOUT = template(256, {
  ...FLOW_FIELDS,
  ...{ input: 2, output: 2, firstUptime: 4, lastUptime: 4, nextHop: [15, 4], fromAs: [16, 2], toAs: [17, 2] },
  ...{ fromMask: [9, 1], toMask: [13, 1], tos: [5, 1], direction: 1 },
});
const [SEQUENCE_AT, RECORDS_AT, RECORD_BYTES] = [12, 24, 46];
const [CLIENTS, SERVERS, ROUTER_PORTS] = [2000, 10_000, 8];

/** Each conversation is two records, one each way. */
const LOADS = [
  { key: 'recurring', name: '60,000 conversations, reported again and again', conversations: 60_000, maxRecords: 15e6 },
  { key: 'new', name: 'every conversation new', conversations: 750_000, maxRecords: 1.5e6 },
].filter(({ key }) => process.env.BENCH_PARTS?.split(',').includes(key) ?? true);

function makeDatagrams(conversations) {
  const pairs = Array(PER_DATAGRAM / 2)
    .fill([RECORD, reversed(RECORD)])
    .flat();
  const blank = netflow9([LAYOUT.data(...pairs)], { time: Math.floor(Date.now() / 1000) });
  blank.writeUInt16BE(PER_DATAGRAM, 2);
  return Array.from({ length: (2 * conversations) / PER_DATAGRAM }, (_, index) => {
    const data = Buffer.from(blank);
    for (let record = 0; record < PER_DATAGRAM; record++) {
      const [at, isReply, id] = [RECORDS_AT + record * RECORD_BYTES, record % 2, (index * PER_DATAGRAM + record) >> 1];
      const server = (Math.imul(id, 0x9e3779b1) >>> 8) % SERVERS;
      data.writeUInt32BE(0x0a000001 + (id % CLIENTS), at + 4 * isReply);
      data.writeUInt32BE(0xc6120000 + server, at + 4 * (1 - isReply));
      data.writeUInt16BE(40_000 + Math.floor(id / CLIENTS), at + 8 + 2 * isReply);
      data.writeUInt16BE(2 + ((id % CLIENTS) % ROUTER_PORTS), at + 22 + 2 * isReply);
      data.writeUInt16BE(1, at + 22 + 2 * (1 - isReply));
    }
    return data;
  });
}

/** Returns when the first record left, and how many did. */
function send(port, { datagrams, maxRecords }) {
  sendPaced(port, [netflow9([LAYOUT.v9], { time: Math.floor(Date.now() / 1000) })]);
  const prepare = (data, index) => data.writeUInt32BE(index + 1, SEQUENCE_AT);
  const { started, sent } = sendPaced(port, datagrams, {
    count: maxRecords / PER_DATAGRAM,
    seconds: SENDING_SECONDS,
    prepare,
  });
  return { started, records: sent * PER_DATAGRAM };
}

async function runNfcapd(load, dir) {
  const port = await freeUdpPort();
  const child = spawn('nfcapd', ['-b', '127.0.0.1', '-p', port, '-B', 2 ** 22, '-w', dir].map(String), {
    stdio: 'ignore',
  });
  const exited = once(child, 'close');
  let started, records, cpu;
  try {
    await until('nfcapd to listen', () => receiveQueue(port));
    ({ started, records } = send(port, load));
    await until('nfcapd to catch up', () => receiveQueue(port).bytes === 0);
    cpu = { nfcapd: cpuSeconds(child.pid) };
  } finally {
    child.kill();
  }
  // Its file can be read once it is closed, but the time that stopping takes is not held against it.
  const seconds = (performance.now() - started) / 1000;
  await exited;
  const counted = Number(/^Flows: (\d+)/m.exec(execFileSync('nfdump', ['-R', dir, '-I'], { encoding: 'utf8' }))[1]);
  return { seconds, records, counted, cpu };
}

async function runWiretop(load, dir) {
  const port = await freeUdpPort();
  const system = await startSystem(['-i', `netflow://127.0.0.1:${port}`, '--backlog', '512M'], {
    dataDir: join(dir, 'data'),
  });
  try {
    const { id } = await system.interfaceWhere(({ type }) => type === 'netflow');
    const services = ['probe', 'collector', 'historian'].map((name) => [name, serviceOf(system, name).pid]);
    const before = services.map(([, pid]) => cpuSeconds(pid));
    const { started, records } = send(port, load);
    // This answer comes from the collector's tables, not from its snapshot of each second.
    const count = async () => (await system.json(`/api/v1/interfaces/${id}`)).families.ipv4.packets / RECORD.packets;
    await until('every record', async () => (await count()) === records || receiveQueue(port).drops > 0, 120_000);
    const seconds = (performance.now() - started) / 1000;
    const cpu = Object.fromEntries(services.map(([name, pid], index) => [name, cpuSeconds(pid) - before[index]]));
    return { seconds, records, counted: await count(), cpu };
  } finally {
    await system.stop();
  }
}

async function measure(name, run, load) {
  const dir = scratchDir();
  const { seconds, records, counted, cpu } = await run(load, dir).finally(() => rmSync(dir, { recursive: true }));
  const rate = counted / seconds;
  const costs = Object.entries(cpu).map(([service, time]) => `${service} ${Math.round((time / records) * 1e9)}`);
  const figure = Math.round(rate).toLocaleString('en').padStart(10);
  console.log(
    `  ${name.padEnd(8)}${figure} records/s, ${records - counted} lost; CPU in ns a record: ${costs.join(', ')}`,
  );
  return { rate, lost: records - counted };
}

for (const { name, conversations, maxRecords } of LOADS) {
  console.log(name);
  const load = { datagrams: makeDatagrams(conversations), maxRecords };
  const ours = await measure('wiretop', runWiretop, load);
  target('no record is lost', ours.lost === 0);
  if (!isInstalled('nfcapd')) continue;
  const peer = await measure('nfcapd', runNfcapd, load);
  target(`at least half of nfcapd's rate (${(ours.rate / peer.rate).toFixed(2)})`, ours.rate >= peer.rate / 2);
}
