// Runs benchmarks, each in a process of its own: `node test/bench/run.js [NAME...]` runs NAME.bench.js or .ts,
// or all but the long ones.
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const folder = fileURLToPath(new URL('.', import.meta.url));
const root = join(folder, '../..');
const SUFFIX = /\.bench\.[jt]s$/;
/** Generated traffic causes no look-ups, and no alerts in this machine's syslog. */
const env = { ...process.env, WIRETOP_DNS_MODE: '2', WIRETOP_SYSLOG_SOCKET: join(folder, 'no-syslog') };
const ONLY_WHEN_NAMED = ['soak'];

/** The bundle lies in dist/, so that it finds the packages and the package's root as the product does. */
async function bundle(file) {
  const outfile = join(root, 'dist', file.replace(SUFFIX, '.bench.js'));
  await build({
    entryPoints: [join(folder, file)],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    minifySyntax: true,
    logLevel: 'warning',
  });
  return outfile;
}

async function passes(file) {
  const isBundled = file.endsWith('.ts');
  const script = isBundled ? await bundle(file) : join(folder, file);
  const { status } = spawnSync(process.execPath, ['--expose-gc', script], { cwd: root, env, stdio: 'inherit' });
  if (isBundled) rmSync(script, { force: true });
  return status === 0;
}

const files = readdirSync(folder).filter((file) => SUFFIX.test(file));
const benchmarks = new Map(files.sort().map((file) => [file.replace(SUFFIX, ''), file]));
const usual = [...benchmarks.keys()].filter((name) => !ONLY_WHEN_NAMED.includes(name));
const names = process.argv.length > 2 ? process.argv.slice(2) : usual;
const unknown = names.find((name) => !benchmarks.has(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${[...benchmarks.keys()].join(', ')}.`);
  process.exit(2);
}

const failed = [];
for (const name of names) {
  console.log(`\n== ${name}`);
  if (!(await passes(benchmarks.get(name)))) failed.push(name);
}
if (failed.length > 0) {
  console.error(`\nFailed or missed a target: ${failed.join(', ')}`);
  process.exitCode = 1;
}
