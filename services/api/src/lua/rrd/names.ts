import { relative } from 'node:path';
import type { Run } from '../run.js';
import { AccessDenied } from '../sandbox/files.js';
import { seriesAt, seriesExists } from './series.js';

/** A script's RRD is no file, but goes by a path under the data directory, with the rights of a file there. */
export function rrdName(run: Run, path: string): string {
  return relative(run.files.dataDir, run.files.writable(path));
}

/** The name of a script's RRD, if there is one at the path that this caller may use. */
export function ownRrdAt(run: Run, path: string): string | undefined {
  try {
    const name = rrdName(run, path);
    return run.host('rrdExists', name) ? name : undefined;
  } catch (error) {
    if (error instanceof AccessDenied) return undefined;
    throw error;
  }
}

export function isSeries(run: Run, path: string): boolean {
  const series = seriesAt(run, path);
  return series !== undefined && seriesExists(run, series);
}
