import { UserError } from '../../../../../libs/runtime/errors.js';
import { libc } from './libc.js';

const CPU_SET_BITS = 1024;
/** ntopng's way to say "do not pin". */
const NO_CORE = -1;

let threadsPlaced = 0;

/** The core of `-g` for one more capture thread. Threads of all interfaces take the cores in turn. */
export function nextCore(cores: string | null): number | null {
  if (cores === null) return null;
  const list = cores.split(',').map((core) => (/^\s*(-1|\d+)\s*$/.test(core) ? Number(core) : NaN));
  if (!list.every((core) => core < CPU_SET_BITS)) {
    throw new UserError(`"${cores}" is not a list of cores. Write -g like 2 or 2,3.`);
  }
  const core = list[threadsPlaced++ % list.length];
  return core === NO_CORE ? null : core;
}

/** Pins the calling thread. */
export function pinTo(core: number): void {
  const mask = new Uint32Array(CPU_SET_BITS / 32);
  mask[core >>> 5] = 1 << (core & 31);
  if (process.platform !== 'linux' || libc().setAffinity(0, mask.byteLength, mask) !== 0) {
    throw new UserError(`cannot pin capture to core ${core}. Give -g cores that this process may use, counted from 0.`);
  }
}
