import { readdirSync, readFileSync } from 'node:fs';

function readProcess(pid) {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    const field = (name) => new RegExp(`^${name}:\\s+(\\S+)`, 'm').exec(status)[1];
    const title = readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ').trim();
    return field('State') === 'Z'
      ? null
      : { pid: Number(pid), parent: Number(field('PPid')), uid: Number(field('Uid')), title };
  } catch {
    return null;
  }
}

export const isAlive = (pid) => readProcess(pid) !== null;

/** The living children of a process. Linux only. */
export function childrenOf(parent) {
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  return pids.map(readProcess).filter((process) => process?.parent === parent);
}

/** The child of a running system whose title holds `name`: a service, or `redis-server`. */
export function serviceOf(system, name) {
  return childrenOf(system.child.pid).find(({ title }) => title.includes(name));
}
