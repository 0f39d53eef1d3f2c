import { spawnSync } from 'node:child_process';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDir } from './cli.js';

export const MIB = 2 ** 20;
export const CAP = 512 * MIB;
export const PAST_CAP = 2 * CAP;

/**
 * Options for starting wiretop under a cap, which its children inherit. Linux's RLIMIT_DATA covers all private memory
 * of a process: the heap, Buffers, thread stacks, and what native code allocates.
 */
export const CAPPED = {
  prefix: ['prlimit', `--data=${CAP}`, '--core=0'],
  env: { NODE_OPTIONS: '--max-old-space-size=256' },
};

export const CAN_CAP = spawnSync('prlimit', [...CAPPED.prefix.slice(1), 'true']).status === 0;

/** With `size`, zeros follow the content, and take no disk space. */
export function fileOf(content, size) {
  const path = join(scratchDir(), 'file');
  writeFileSync(path, content);
  if (size) truncateSync(path, size);
  return path;
}
