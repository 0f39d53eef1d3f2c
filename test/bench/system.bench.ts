// The whole system with every host feature on: `small` from file to done beside ndpiReader, and its memory.
import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { BatchPublisher } from '../../libs/transport/publisher.js';
import { scratchDir } from '../support/cli.js';
import { childrenOf } from '../support/processes.js';
import { batchOf, flowRecord } from '../support/records.js';
import { startSystem } from '../support/system.js';
import { loadFile } from './support/loads.js';
import { bestOf, isInstalled, target } from './support/measure.js';

const EVERYTHING = ['-F', '-A', '2', '-C', '-D', 'all', '-E', 'all', '-S', 'local'];
const SAMPLE_MS = 250;
const IDLE_SECONDS = 20;
const CHURN_SECONDS = Number(process.env.BENCH_CHURN_SECONDS ?? 120);
const NEW_FLOWS_A_SECOND = 8000;

/** Proportional set size in MiB by process, which counts shared pages once over all of them. */
function memoryOf({ child }) {
  const pss = (pid) => Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1]) / 1024;
  const processes = [{ pid: child.pid, title: 'supervisor' }, ...childrenOf(child.pid)];
  const parts = processes.map(({ pid, title }) => [title.replace('wiretop ', '').split(' ')[0], pss(pid)]);
  const total = parts.reduce((sum, [, mebibytes]) => sum + mebibytes, 0);
  return {
    total,
    text: `${total.toFixed(0)} MiB (${parts.map(([name, size]) => `${name} ${size.toFixed(0)}`).join(', ')})`,
  };
}

const highest = (samples) => samples.reduce((best, sample) => (sample.total > best.total ? sample : best));

async function withSystem(args, measure) {
  const started = performance.now();
  const system = await startSystem([...args, ...EVERYTHING]);
  try {
    return await measure(system, () => (performance.now() - started) / 1000);
  } finally {
    await system.stop();
    rmSync(dirname(system.dataDir), { recursive: true });
  }
}

async function idle(system, elapsed) {
  await system.fetch('/lua/index.lua').then((response) => response.text());
  target(`first page ${elapsed().toFixed(1)} s after the start (about 5)`, elapsed() <= 5);
  await delay(1000 * IDLE_SECONDS);
  const { total, text } = memoryOf(system);
  target(`idle on the demo: ${text}; at most 400`, total <= 400);
}

async function fileToDone(system, elapsed) {
  const samples = [memoryOf(system)];
  const sampler = setInterval(() => samples.push(memoryOf(system)), SAMPLE_MS);
  const { id, packets, flows, hosts } = await system.interfaceWhere(({ done }) => done);
  const seconds = elapsed();
  await system.json(`/api/v1/history/flows?interface=${id}&limit=1`);
  console.log(`small: ${packets} packets, ${flows} flows, ${hosts} hosts`);
  console.log(`  done after ${seconds.toFixed(2)} s, start-up included; searchable after ${elapsed().toFixed(2)} s`);
  await delay(3000);
  clearInterval(sampler);
  target(`peak on small: ${highest(samples).text}; at most 700`, highest(samples).total <= 700);
  return seconds;
}

function flowOfNewHosts(number, now) {
  const tail = [(number >> 16) & 255, (number >> 8) & 255, number & 255].join('.');
  return flowRecord({ client: { ip: `10.${tail}` }, server: { ip: `23.${tail}` }, first: now, last: now });
}

async function endlessAddresses(system, publisher) {
  const samples = [];
  for (let second = 0, number = 0; second < CHURN_SECONDS; second++) {
    const pause = delay(1000);
    for (let half = 0; half < 2; half++) {
      const now = Date.now() / 1000;
      publisher.publish(batchOf(Array.from({ length: NEW_FLOWS_A_SECOND / 2 }, () => flowOfNewHosts(number++, now))));
    }
    await Promise.all([pause, publisher.room()]);
    samples.push(memoryOf(system));
  }
  const [{ id, hosts, maxHosts }] = await system.json('/api/v1/interfaces');
  const { evicted } = await system.json(`/api/v1/interfaces/${id}`);
  const third = Math.floor(CHURN_SECONDS / 3);
  const [middle, end] = [samples.slice(third, -third), samples.slice(-third)].map(highest);
  console.log(
    `${2 * NEW_FLOWS_A_SECOND} new addresses a second for ${CHURN_SECONDS} s: ${hosts} hosts held of ${maxHosts}`,
  );
  console.log(`  ${evicted.hosts} hosts and ${evicted.flows} flows evicted; peak in the middle third ${middle.text}`);
  target(`peak in the last third ${end.text}; at most 10% more`, end.total <= 1.1 * middle.total && evicted.hosts > 0);
}

const parts = (process.env.BENCH_PARTS ?? 'idle,small,churn').split(',');
if (parts.includes('idle')) await withSystem(['--demo'], idle);
if (parts.includes('small')) {
  const file = loadFile('small');
  const seconds = await withSystem(['-i', file], fileToDone);
  if (isInstalled('ndpiReader')) {
    const peer = (await bestOf(1, 'ndpiReader', ['-q', '-i', file])).seconds;
    target(
      `${(peer / seconds).toFixed(1)} times as fast as ndpiReader's ${peer.toFixed(1)} s (at least 3)`,
      peer >= 3 * seconds,
    );
  }
}
if (parts.includes('churn')) {
  const endpoint = `ipc://${join(scratchDir(), 'probe.sock')}`;
  const publisher = await BatchPublisher.open({ endpoint, backlogBytes: 2 ** 26 });
  await withSystem(['-i', endpoint], (system) => endlessAddresses(system, publisher)).finally(() => publisher.close());
}
