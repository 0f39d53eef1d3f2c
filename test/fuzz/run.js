// Fuzzes the parsers: `node test/fuzz/run.js [TARGET] [SECONDS]`, or `node test/fuzz/run.js TARGET FILE` to replay a finding.
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import { instrumenter } from './instrument.js';

const folder = fileURLToPath(new URL('.', import.meta.url));
const root = join(folder, '../..');
const results = join(root, 'coverage/fuzz');
const DEFAULT_SECONDS = 180;
/** Of processor time, so that a busy machine makes no hang. */
const HANG_MICROSECONDS = 20_000_000;
const MAX_HEAP_MIB = 512;
const MAX_RESIDENT_BYTES = 2 * 1024 ** 3;
const MAX_INPUT_BYTES = 4 * 1024 ** 2;

/** The bundle lies in dist/, so that it finds the packages and the package's root as the product does. */
async function bundle(name, map) {
  const outfile = join(root, 'dist', `${name}.fuzz.js`);
  const contents = `import { fuzz } from './loop.js'; import { target } from './targets/${name}.js'; await fuzz(target);`;
  await build({
    stdin: { contents, resolveDir: folder },
    plugins: [instrumenter(root, map)],
    ...{ outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external', sourcemap: 'inline' },
    logLevel: 'warning',
  });
  return outfile;
}

/** Keeps the first input that fails at each place in the code. */
function keepFinding(findings, name, failure, input) {
  const place = /^\s+at (?!.*node:).*/m.exec(failure)?.[0] ?? failure;
  if (findings.has(place)) return;
  findings.add(place);
  const path = join(results, `${name}-${hash('sha256', input).slice(0, 8)}`);
  writeFileSync(path, input);
  console.error(`${failure.slice(0, 3000)}\nReplay it: npm run fuzz -- ${name} ${relative(root, path)}\n`);
}

/** Calls `stop` if the worker stays on one input, or the process grows too large. */
function watch(pulse, stop) {
  let [runs, since] = [0, process.cpuUsage()];
  return setInterval(() => {
    if (pulse[0] !== runs) [runs, since] = [pulse[0], process.cpuUsage()];
    else if (process.cpuUsage(since).user > HANG_MICROSECONDS) stop('An input hangs.');
    if (process.memoryUsage.rss() > MAX_RESIDENT_BYTES) stop('Memory grows without bound.');
  }, 1000);
}

function report(name, runs, { points, seeded, unreached, kept, busy }) {
  writeFileSync(join(results, `${name}.unreached.txt`), [...new Set(unreached), ''].join('\n'));
  const reached = points - unreached.length;
  console.log(
    `${name}: ${runs} runs in ${busy} s of processor time, ${kept} inputs kept; of ${points} branches ${seeded} by the seeds, ${reached} in all`,
  );
}

/** Resolves with the number of findings. */
async function fuzz(name, settings) {
  const map = { points: [], words: {} };
  const script = await bundle(name, map);
  // The count of runs, then the length of the input in `current`.
  const pulse = new Int32Array(new SharedArrayBuffer(8));
  const current = new Uint8Array(new SharedArrayBuffer(MAX_INPUT_BYTES));
  const scratch = mkdtempSync(join(tmpdir(), 'wiretop-fuzz-'));
  const worker = new Worker(script, {
    workerData: { map, pulse, current, ...settings },
    env: { ...process.env, TEST_SCRATCH: scratch },
    execArgv: ['--enable-source-maps'],
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MIB },
  });
  const findings = new Set();
  const stop = (failure) => {
    keepFinding(findings, name, failure, current.slice(0, pulse[1]));
    void worker.terminate();
  };
  const watchdog = watch(pulse, stop);
  worker.on('error', (error) => stop(error.stack));
  worker.on('message', ({ failure, input, ...totals }) =>
    failure ? keepFinding(findings, name, failure, input) : report(name, pulse[0], totals),
  );
  await new Promise((resolve) => worker.once('exit', resolve));
  clearInterval(watchdog);
  for (const path of [script, scratch]) rmSync(path, { recursive: true, force: true });
  return findings.size;
}

const targets = readdirSync(join(folder, 'targets')).map((file) => basename(file, '.ts'));
const words = process.argv.slice(2);
const names = targets.includes(words[0]) ? [words.shift()] : targets;
const [last = String(DEFAULT_SECONDS)] = words;
const isReplay = names.length === 1 && !/^\d+$/.test(last) && existsSync(last);
if (words.length > 1 || !(isReplay || /^\d+$/.test(last))) {
  console.error(`Give [TARGET] [SECONDS], or TARGET FILE. The targets: ${targets.join(', ')}.`);
  process.exit(2);
}

mkdirSync(results, { recursive: true });
const settings = isReplay ? { replayed: deserialize(readFileSync(last)) } : { seconds: Number(last) };
for (const name of names) if ((await fuzz(name, settings)) > 0) process.exitCode = 1;
