// Fails if source files import each other in a circle. Imports of types alone leave no trace at run time, and are free.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const sources = ['cli', 'libs', 'services']
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => /(?<!\.spec|\.d)\.ts$/.test(file));

const { metafile } = await build({
  absWorkingDir: root,
  stdin: { contents: sources.map((file) => `import './${file}';`).join('\n'), resolveDir: root },
  bundle: true,
  write: false,
  metafile: true,
  outdir: 'dist',
  format: 'esm',
  platform: 'node',
  packages: 'external',
  logLevel: 'error',
});

const finished = new Set();

function visit(file, trail) {
  if (trail.includes(file)) {
    console.error(`import cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`);
    process.exitCode = 1;
  } else if (!finished.has(file)) {
    for (const { path } of metafile.inputs[file]?.imports ?? []) visit(path, [...trail, file]);
    finished.add(file);
  }
}

for (const file of sources) visit(file, []);
