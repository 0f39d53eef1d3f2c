// Compiles the services into dist/. Types are checked apart, by `npm run typecheck`.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

const NATIVE_PACKAGES = ['better-sqlite3', 'cap', 'koffi', 'msgpackr-extract', 'zeromq'];
/** Nest loads these only for features that wiretop does not use. */
const UNUSED_NEST_PEERS = [
  'class-validator',
  'class-transformer',
  '@nestjs/websockets',
  '@grpc/*',
  'kafkajs',
  'mqtt',
  'nats',
  'amqplib',
  'amqp-connection-manager',
];

/** Every `NAME.worker.ts` becomes `dist/NAME.worker.js`, which is where `workerFile(NAME)` looks. */
function workerEntries() {
  return ['libs', 'services']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.worker.ts'))
    .map((file) => ({ in: file, out: basename(file, '.ts') }));
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: [{ in: 'cli/main.ts', out: 'main' }, ...workerEntries()],
  outdir: 'dist',
  bundle: true,
  // Each command loads only its own chunks, which keeps the probe quick to start.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  // Packages are bundled too: loading Nest's hundreds of files one by one would double each service's start-up time.
  external: [...NATIVE_PACKAGES, ...UNUSED_NEST_PEERS],
  banner: {
    js: "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);",
  },
  // Inlines numeric constants across modules, so named offsets cost nothing on the per-packet path.
  minifySyntax: true,
  logLevel: 'warning',
});

// Further build steps: browser code, and data tables derived from packages.
const steps = join(root, 'scripts/build-steps');
for (const step of existsSync(steps) ? readdirSync(steps).sort() : []) await import(join(steps, step));
