// The `small` load replayed onto a veth pair, into a probe with each back end. No collector is connected.
import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { loadFile } from './support/loads.js';
import { peakMebibytes, target } from './support/measure.js';

const PACKETS_PER_SECOND = 1_000_000;
const MOST_LOSS_PERCENT = 0.1;
const STATUS_PORT = 9731;
const IDLE_SECONDS = 5;
const SETTLE_SECONDS = 30;

async function readMetrics() {
  const text = await (await fetch(`http://127.0.0.1:${STATUS_PORT}/metrics`)).text();
  const value = (name) => Number(new RegExp(`^\\w*${name}(?:\\{.*\\})? (\\S+)$`, 'm').exec(text)[1]);
  return {
    packets: value('probe_packets_total'),
    drops: value('probe_dropped_packets_total'),
    cpuSeconds: value('process_cpu_seconds_total'),
  };
}

/** The metrics once `test` holds for them, or as they are when time is up. */
async function metricsOnce(test) {
  for (let second = 0; second < SETTLE_SECONDS; second++) {
    await delay(1000);
    const metrics = await readMetrics().catch(() => null);
    if (metrics && test(metrics)) return metrics;
  }
  return readMetrics();
}

async function replay(file) {
  const args = [
    '--preload-pcap',
    '--no-flow-stats',
    '--pps',
    PACKETS_PER_SECOND,
    '--pps-multi',
    100,
    '-i',
    'feed',
    file,
  ];
  const { stdout } = await promisify(execFile)('tcpreplay', args.map(String));
  const [, packets, seconds] = /Actual: (\d+) packets .* sent in ([\d.]+)/.exec(stdout).map(Number);
  return { packets, seconds };
}

/** Prints a back end's figures, and returns its loss in percent. */
async function measure(backEnd, file) {
  const args = ['probe', '-s', '-i', 'tap', '--capture', backEnd, '--zmq', 'tcp://127.0.0.1:5556'];
  const probe = spawn(process.execPath, ['bin/wiretop.js', ...args, '--status-port', `127.0.0.1:${STATUS_PORT}`], {
    stdio: 'inherit',
  });
  const exited = once(probe, 'exit');
  try {
    const started = await metricsOnce(() => true);
    await delay(IDLE_SECONDS * 1000);
    const before = await readMetrics();
    const sent = await replay(file);
    const after = await metricsOnce(({ packets, drops }) => packets + drops >= sent.packets);
    const loss = 100 * (1 - after.packets / sent.packets);
    const figures = [
      `${(sent.packets / sent.seconds / 1e6).toFixed(2)} Mpps offered`,
      `${loss.toFixed(3)}% lost (${sent.packets - after.packets} missing, ${after.drops} reported)`,
      `${(((after.cpuSeconds - before.cpuSeconds) * 1e6) / after.packets).toFixed(2)} µs CPU a packet`,
      `${((100 * (before.cpuSeconds - started.cpuSeconds)) / IDLE_SECONDS).toFixed(1)}% CPU idle`,
      `${peakMebibytes(probe.pid).toFixed(0)} MiB`,
    ];
    console.log(`  ${backEnd.padEnd(9)}${figures.join(', ')}`);
    return loss;
  } finally {
    probe.kill();
    await exited;
  }
}

function addQuietPair() {
  const commands = ['link set lo up', 'link add name tap type veth peer name feed'];
  for (const end of ['tap', 'feed']) commands.push(`link set ${end} addrgenmode none`, `link set ${end} up`);
  execFileSync('ip', ['-batch', '-'], { input: commands.join('\n') });
}

if (process.argv[2] === '--inside') {
  const file = loadFile('small');
  addQuietPair();
  const loss = await measure('ring', file);
  await measure('libpcap', file);
  target(`the ring loses ${loss.toFixed(3)}% (under ${MOST_LOSS_PERCENT})`, loss < MOST_LOSS_PERCENT);
} else if (spawnSync('unshare', ['--net', 'tcpreplay', '--version']).status === 0) {
  const again = [process.execPath, process.argv[1], '--inside'];
  process.exitCode = spawnSync('unshare', ['--net', ...again], { stdio: 'inherit' }).status ?? 1;
} else {
  console.log('Skipped: it needs root, for a network namespace, and tcpreplay.');
}
