import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isSeries, ownRrdAt } from '../rrd/names.js';
import type { Run } from '../run.js';
import { bind, text, type Subject } from './binding.js';

/** What is missing and what is forbidden look the same to these functions. */
function quietly<Result>(run: Run, attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (run.budget.exceeded) throw error;
    return undefined;
  }
}

function isRrd(run: Run, path: string): boolean {
  return path.endsWith('.rrd') && (ownRrdAt(run, path) !== undefined || isSeries(run, path));
}

function listing(run: Run, path: string): Map<string, string> {
  const layers = quietly(run, () => run.files.readableLayers(path)) ?? [];
  const names = layers.flatMap((layer) => quietly(run, () => readdirSync(layer)) ?? []);
  return new Map(names.filter((name) => !name.startsWith('.')).map((name) => [name, name]));
}

function copyToResponse(run: Run, path: string): true | undefined {
  const real = run.files.readable(path);
  const stats = statSync(real);
  if (!stats.isFile()) return undefined;
  run.budget.checkOutput(stats.size);
  run.output.write(readFileSync(real));
  return true;
}

export const files: Subject = {
  title: 'Files',
  bindings: [
    bind({
      name: 'ntop.getDirs',
      doc: '`installdir`, `workingdir` (the data directory), `scriptdir`, `httpdocsdir` and `callbacksdir`.',
      call(_, { settings: { dirs } }) {
        return {
          installdir: dirs.install,
          workingdir: dirs.data,
          scriptdir: dirs.scripts ?? join(dirs.install, 'scripts'),
          httpdocsdir: dirs.httpdocs ?? join(dirs.install, 'httpdocs'),
          callbacksdir: dirs.callbacks ?? join(dirs.install, 'scripts', 'callbacks'),
        };
      },
    }),
    bind({
      name: 'ntop.exists',
      params: { path: text },
      doc: 'Whether there is such a file, directory or RRD that the script may read.',
      call: ({ path }, run) => quietly(run, () => statSync(run.files.readable(path))) !== undefined || isRrd(run, path),
    }),
    bind({
      name: 'ntop.isdir',
      params: { path: text },
      doc: 'Whether it is a directory that the script may read.',
      call: ({ path }, run) => quietly(run, () => statSync(run.files.readable(path)).isDirectory()) ?? false,
    }),
    bind({
      name: 'ntop.mkdir',
      params: { path: text },
      doc: 'Makes a directory and its parents, under the data directory. True, or nil.',
      call: ({ path }, run) =>
        quietly(run, () => {
          mkdirSync(run.files.writable(path), { recursive: true, mode: 0o750 });
          return true;
        }),
    }),
    bind({
      name: 'ntop.readdir',
      params: { path: text },
      doc: 'Name to name, without dot files, with an overlay and the built-in directory merged. Empty if missing.',
      call: ({ path }, run) => listing(run, path),
    }),
    bind({
      name: 'ntop.dumpFile',
      params: { path: text },
      doc: 'Prints a file. True, or nil.',
      call: ({ path }, run) => quietly(run, () => copyToResponse(run, path)),
    }),
  ],
};
