// Bundles the browser code of services/gui into dist/assets, which the api serves at /assets/.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('../..', import.meta.url));
const source = join(root, 'services/gui/src');

function importsOf(folder, extension) {
  return readdirSync(join(source, folder))
    .filter((file) => file.endsWith(extension) && !file.endsWith('.spec.ts'))
    .sort()
    .map((file) => `import './${folder}/${file}';`);
}

const common = {
  absWorkingDir: root,
  outdir: 'dist/assets',
  bundle: true,
  minify: true,
  target: ['chrome111', 'firefox115', 'safari16.4'],
  logLevel: 'warning',
};

await Promise.all([
  build({
    ...common,
    // Every behaviour and style sheet in these folders is part of the bundle, so a new one needs no list changed.
    stdin: {
      contents: [...importsOf('styles', '.css'), ...importsOf('behaviours', '.ts'), "import './start.ts';"].join('\n'),
      resolveDir: source,
    },
    entryNames: 'app',
    splitting: true,
    format: 'esm',
    loader: { '.woff2': 'file', '.woff': 'file' },
  }),
  build({
    ...common,
    entryPoints: [join(source, 'first-paint.ts'), join(source, 'favicon.svg')],
    loader: { '.svg': 'copy' },
  }),
]);
