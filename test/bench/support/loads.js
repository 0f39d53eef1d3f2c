import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join, resolve } from 'node:path';

/** Paths are relative to the package's root, where the runner starts each benchmark. */
const MAKE_LOAD = resolve('test/tools/make-load.mjs');
const APP_CAPTURES = join(process.env.CORPUS_DIR ?? resolve('../shared/captures'), 'apps');
const CACHE = process.env.BENCH_CACHE ?? join(tmpdir(), `wiretop-bench-${userInfo().uid}`);

/** Whether `mix` is made of generated conversations, for want of the public captures. */
export const IS_MIX_GENERATED = !existsSync(APP_CAPTURES);

/**
 * The path of the load `mix` or `small`, which is made once and kept in a temporary folder.
 * `sizes` are the further arguments of test/tools/make-load.mjs.
 */
export function loadFile(kind, ...sizes) {
  const variant = kind === 'mix' && IS_MIX_GENERATED ? 'generated-mix' : kind;
  const path = join(CACHE, `${[variant, ...sizes].join('-')}.pcap`);
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const partial = `${path}.${process.pid}`;
  execFileSync(process.execPath, [MAKE_LOAD, kind, partial, ...sizes.map(String)]);
  renameSync(partial, path);
  return path;
}
