// Pages on a live interface with 100,000 flows and 25,000 hosts: how long a table takes, and what open dashboards cost.
import { spawn } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { scratchDir } from '../support/cli.js';
import { pcapFile, START, udpFrame } from '../support/frames.js';
import { addVethPair, CAN_CAPTURE, enterNetworkNamespace } from '../support/netns.js';
import { serviceOf } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { cpuSeconds, target } from './support/measure.js';

const [FLOWS, HOSTS] = [100_000, 25_000];
const PACKETS_PER_SECOND = 10_000;
const SAMPLES = 60;
const [DASHBOARDS, DASHBOARD_SECONDS] = [20, 15];
const TARGET_MS = 200;

const TABLES = {
  flows: (round) => `flows_stats.lua?sort=-bytes&filter=udp and bytes > ${100 + round}`,
  hosts: (round) => `hosts_stats.lua?sort=name&filter=bytes > ${100 + round}`,
};

function writeLoad(path) {
  const address = (net, number) => `${net}.${number >> 8}.${number & 0xff}`;
  const packets = Array.from({ length: FLOWS }, (_, flow) => {
    const [from, to] = [
      address('10.1', flow % (HOSTS / 2)),
      address('198.18', (flow * 7 + (flow >> 14)) % (HOSTS / 2)),
    ];
    return [START, udpFrame(20_000 + (flow >> 8), 1000 + (flow % 97), { from, to, length: 100 + (flow % 900) })];
  });
  writeFileSync(path, pcapFile(packets));
}

async function timePage(system, page) {
  const started = performance.now();
  const response = await system.fetch(`/lua/${page}`);
  await response.text();
  if (!response.ok) throw new Error(`${page} answered ${response.status}`);
  return performance.now() - started;
}

/** Resolves with the CPU time that the api and the collector spent on each of `work`'s requests, as text. */
async function cpuPerRequest(system, times, work) {
  const services = ['api', 'collector'];
  const read = () => services.map((name) => 1000 * cpuSeconds(serviceOf(system, name).pid));
  const before = read();
  await work();
  return read()
    .map((after, index) => `${services[index]} ${Math.round((after - before[index]) / times.length)} ms`)
    .join(', ');
}

function percentile(times, share) {
  return Math.round(times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1]);
}

/** Asks as a browser does: once a second, and after a slow answer with as long a rest. */
async function watchDashboard(system, times, until) {
  await delay(Math.random() * 1000);
  while (performance.now() < until) {
    const elapsed = await timePage(system, 'index.lua?_live=shown');
    times.push(elapsed);
    await delay(Math.max(1000 - elapsed, elapsed));
  }
}

async function measure(system) {
  const { flows, hosts } = await system.interfaceWhere((summary) => summary.flows >= FLOWS);
  console.log(`${flows} flows and ${hosts} hosts, with ${PACKETS_PER_SECOND} packets a second arriving`);
  for (const [name, pageOf] of Object.entries(TABLES)) {
    const times = [];
    // Each round has a filter of its own, so that no cache answers it.
    const cpu = await cpuPerRequest(system, times, async () => {
      for (let round = 0; round < SAMPLES; round++) times.push(await timePage(system, pageOf(round)));
    });
    console.log(`CPU for a page of ${name}, intake included: ${cpu}`);
    const slow = percentile(times, 0.95);
    target(
      `${name}: median ${percentile(times, 0.5)} ms, 95th percentile ${slow} ms (under ${TARGET_MS})`,
      slow < TARGET_MS,
    );
  }

  const times = [];
  const until = performance.now() + DASHBOARD_SECONDS * 1000;
  const cpu = await cpuPerRequest(system, times, () =>
    Promise.all(Array.from({ length: DASHBOARDS }, () => watchDashboard(system, times, until))),
  );
  console.log(`CPU for an update of a dashboard, intake included: ${cpu}`);
  const [source] = (await system.json('/api/v1/system')).sources;
  const period = (DASHBOARDS * DASHBOARD_SECONDS) / times.length;
  console.log(
    `${DASHBOARDS} dashboards: each updated every ${period.toFixed(1)} s, in a median ${percentile(times, 0.5)} ms`,
  );
  target(
    `${source.drops} packets dropped and ${source.lostBatches} batches lost (none)`,
    source.drops + source.lostBatches === 0,
  );
}

if (CAN_CAPTURE) {
  enterNetworkNamespace();
  const dir = scratchDir();
  const load = join(dir, 'load.pcap');
  writeLoad(load);
  const { tap, feed } = addVethPair();
  const system = await startSystem(['-i', tap, '-m', '10.1.0.0/16'], { dataDir: join(dir, 'data') });
  const pace = ['--no-flow-stats', '--loop=0', '--timer=nano', `--pps=${PACKETS_PER_SECOND}`, '--pps-multi=100'];
  const sender = spawn('tcpreplay', ['-i', feed, ...pace, load], { stdio: 'ignore' });
  try {
    await measure(system);
  } finally {
    sender.kill();
    await system.stop();
    rmSync(dir, { recursive: true, force: true });
  }
} else console.log('Skipped: this needs root and tcpreplay.');
