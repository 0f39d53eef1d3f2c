// `wiretop read --summary` beside Debian's ndpiReader, as whole processes on a warm page cache.
import { IS_MIX_GENERATED, loadFile } from './support/loads.js';
import { bestOf, isInstalled, target } from './support/measure.js';

const RUNS = Number(process.env.BENCH_RUNS ?? 3);
const LEAST_SPEED_UP = { mix: 2.5, small: 10 };
const MOST_MEBIBYTES = 250;

function describe(name, run) {
  const figures = `${run.seconds.toFixed(2)} s, ${run.cpuSeconds.toFixed(2)} s CPU, ${run.peakMebibytes.toFixed(0)} MiB`;
  console.log(`  ${name.padEnd(20)}${figures}`);
}

const hasPeer = isInstalled('ndpiReader');
if (!hasPeer) console.log('ndpiReader is not installed (package libndpi-bin), so speeds are not compared.');
if (IS_MIX_GENERATED) console.log('The public captures are absent, so mix is generated.');

for (const [kind, leastSpeedUp] of Object.entries(LEAST_SPEED_UP)) {
  const file = loadFile(kind);
  const read = (...more) => bestOf(RUNS, process.execPath, ['bin/wiretop.js', 'read', file, '--summary', ...more]);
  const ours = await read();
  const { packets, flows } = JSON.parse(ours.stdout);
  console.log(`${kind}: ${packets} packets, ${flows} flows; best of ${RUNS}`);
  process.stdout.write(ours.stderr);
  describe('wiretop', ours);
  describe('wiretop --no-ndpi', await read('--no-ndpi'));
  if (hasPeer) {
    const peer = await bestOf(RUNS, 'ndpiReader', ['-q', '-i', file]);
    describe('ndpiReader', peer);
    const speedUp = peer.seconds / ours.seconds;
    target(`${speedUp.toFixed(1)} times as fast as ndpiReader (at least ${leastSpeedUp})`, speedUp >= leastSpeedUp);
  }
  target(
    `peak of ${ours.peakMebibytes.toFixed(0)} MiB (at most ${MOST_MEBIBYTES})`,
    ours.peakMebibytes <= MOST_MEBIBYTES,
  );
}
