// Where a built-in file really is, given the overlays `-1`, `-2` and `-3`.
import { statSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { ScriptDirs } from '../protocol.js';

export const isWithin = (dir: string, path: string): boolean => path === dir || path.startsWith(dir + sep);

export function exists(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** The places that stand for an absolute, normalised path, most preferred first. The last is the built-in one. */
export function layersOf(dirs: ScriptDirs, path: string): string[] {
  const pairs = [
    [dirs.callbacks, join(dirs.install, 'scripts', 'callbacks')],
    [dirs.scripts, join(dirs.install, 'scripts')],
    [dirs.httpdocs, join(dirs.install, 'httpdocs')],
  ].filter((pair): pair is [string, string] => pair[0] !== null);
  // A script may name either side: `scriptdir` is the overlay, and `installdir` leads to the built-in files.
  const own = isWithin(dirs.install, path) ? undefined : pairs.find(([overlay]) => isWithin(overlay, path));
  const builtIn = own ? own[1] + path.slice(own[0].length) : path;
  const overlaid = pairs.filter(([, base]) => isWithin(base, builtIn));
  return [...new Set([...overlaid.map(([overlay, base]) => overlay + builtIn.slice(base.length)), builtIn])];
}

/** The first layer that exists, or else the path itself. */
export function locate(dirs: ScriptDirs, path: string): string {
  const layers = layersOf(dirs, path);
  return layers.length === 1 ? path : (layers.find(exists) ?? path);
}

export const isFile = (path: string): boolean => exists(path) && statSync(path).isFile();
