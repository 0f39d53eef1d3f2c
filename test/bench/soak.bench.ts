// The whole system on a live interface whose flows and hosts are always new, for SOAK_MINUTES: memory and files level off.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { addVethPair, CAN_CAPTURE, enterNetworkNamespace } from '../support/netns.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { childrenOf } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { target } from './support/measure.js';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 20);
const PACKETS_A_SECOND = Number(process.env.SOAK_PPS ?? 10_000);
/** A short capture starts again often, each time with new addresses. */
const CAPTURE_PACKETS = 2000;
const SAMPLES = 120;
const PRINTED_SAMPLES = 20;
/** Tables small enough to fill early, so that what grows afterwards is a leak. */
const OPTIONS = ['-F', '-A', '2', '-C', '-x', 8192, '-X', 32_768, '--series-hosts', 1000];
/** Garbage collection and the turn of a period move each figure by this much. */
const SLACK = { share: 0.1, mebibytes: 16, files: 8 };

/** By process. The resident size holds native memory too: libndpi's, ZMQ's, SQLite's and the capture ring. */
function sample({ child }) {
  const processes = [{ pid: child.pid, title: 'supervisor' }, ...childrenOf(child.pid)];
  return Object.fromEntries(
    processes.map(({ pid, title }) => {
      const mebibytes = Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
      const name = title.replace('wiretop ', '').split(' ')[0];
      return [name, { pid, mebibytes, files: readdirSync(`/proc/${pid}/fd`).length }];
    }),
  );
}

/** What an open browser and a script would ask, so that the query paths are soaked too. */
async function browse(system) {
  const paths = ['/lua/index.lua', '/api/v1/interfaces/0/flows', '/api/v1/interfaces/0/hosts', '/api/v1/series/top'];
  for (const path of [...paths, '/api/v1/history/flows?interface=0&limit=10']) {
    const response = await system.fetch(path);
    const body = await response.text();
    if (!response.ok) target(`${path} answers: ${response.status} ${body.slice(0, 200)}`, false);
  }
}

async function watch(system) {
  const samples = [];
  const started = performance.now();
  while (samples.length < SAMPLES) {
    await delay(Math.max(0, started + ((samples.length + 1) * MINUTES * 60_000) / SAMPLES - performance.now()));
    await browse(system);
    samples.push(sample(system));
    if (samples.length % (SAMPLES / PRINTED_SAMPLES) !== 0) continue;
    const parts = Object.entries(samples.at(-1)).map(([name, it]) => `${name} ${it.mebibytes.toFixed(0)}/${it.files}`);
    console.log(`${((performance.now() - started) / 1000).toFixed(0).padStart(5)} s  MiB/files: ${parts.join(', ')}`);
  }
  return samples;
}

/** Compares the last quarter's peak with that of the quarter before. */
function judge(samples) {
  const quarter = SAMPLES / 4;
  for (const [name, { pid }] of Object.entries(samples[0])) {
    if (samples.some((each) => each[name]?.pid !== pid)) {
      target(`${name} runs throughout`, false);
      continue;
    }
    for (const measure of ['mebibytes', 'files']) {
      const peakOf = (part) => Math.round(Math.max(...part.map((each) => each[name][measure])));
      const [before, last] = [samples.slice(-2 * quarter, -quarter), samples.slice(-quarter)].map(peakOf);
      const allowed = Math.round(before + Math.max(SLACK.share * before, SLACK[measure]));
      target(`${name}: ${before}, then ${last} ${measure}; at most ${allowed}`, last <= allowed);
    }
  }
}

if (!CAN_CAPTURE) throw new Error('the soak needs Linux, root and tcpreplay');
if (!(MINUTES > 0 && PACKETS_A_SECOND > 0)) throw new Error('SOAK_MINUTES and SOAK_PPS must be numbers above 0');
enterNetworkNamespace();
const { tap, feed } = addVethPair();
const capture = writeOfficeCapture(60, { maxPackets: CAPTURE_PACKETS });
const system = await startSystem(['-i', tap, ...OPTIONS]);
const replayOptions = ['--quiet', '--preload-pcap', '--unique-ip', '--loop=0', '--timer=nano', '--pps-multi=50'];
const sender = spawn('tcpreplay', [...replayOptions, `--pps=${PACKETS_A_SECOND}`, '-i', feed, capture.path], {
  stdio: 'ignore',
});
try {
  judge(await watch(system));
  const { packets, drops, flows, hosts, evicted } = await system.json('/api/v1/interfaces/0');
  const { total } = await system.json('/api/v1/history/flows?interface=0&limit=1');
  console.log(`${packets} packets, ${drops} drops, ${total} rows in history; ${flows} flows and ${hosts} hosts held`);
  target(`the churn went on throughout, and evicted ${evicted.hosts} hosts`, sender.exitCode === null && total > 0);
} finally {
  sender.kill();
  await system.stop();
  for (const path of [system.dataDir, capture.path]) rmSync(dirname(path), { recursive: true });
}
