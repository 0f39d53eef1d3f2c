import { relative } from 'node:path';
import type { Run } from '../run.js';

/** An RRD is no file, but goes by a path under the data directory, with the rights of a file there. */
export function rrdName(run: Run, path: string): string {
  return relative(run.files.dataDir, run.files.writable(path));
}
