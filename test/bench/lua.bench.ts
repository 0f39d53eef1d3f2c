// CPU time of the api process, all threads, for one request of each page, beside the REST route under the flows page.
import { readFileSync, rmSync } from 'node:fs';
import { logIn } from '../support/api.js';
import { ScriptsDir } from '../support/lua.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startSystem } from '../support/system.js';
import { cpuSeconds } from './support/measure.js';

const REQUESTS = Number(process.env.BENCH_RUNS ?? 200);

const cpuMs = (pid: number): number => 1000 * cpuSeconds(pid);

const scripts = new ScriptsDir();
const system = await startSystem(['-i', writeOfficeCapture(120).path, '-2', scripts.path]);
try {
  await system.interfaceWhere(({ done }: { done: boolean }) => done);
  const { pid } = system.child;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ').map(Number);
  const api = children.find((child) => /\bapi\b/.test(readFileSync(`/proc/${child}/cmdline`, 'utf8')))!;
  const session = await logIn(system.url);
  const pages = {
    'REST, 25 flows': '/api/v1/interfaces/0/flows?limit=25',
    'an empty script': scripts.page(''),
    'network_load.lua': '/lua/network_load.lua',
    'dashboard update': '/lua/index.lua?_live=1',
    'flows update': '/lua/flows_stats.lua?_live=1',
    'hosts update': '/lua/hosts_stats.lua?_live=1',
  };
  for (const [name, path] of Object.entries(pages)) {
    const measure = async (): Promise<number> => {
      const before = cpuMs(api);
      for (let i = 0; i < REQUESTS; i++) {
        if ((await session(path)).status !== 200) throw new Error(`${path} failed`);
      }
      return (cpuMs(api) - before) / REQUESTS;
    };
    await measure();
    console.log(`${name.padEnd(20)}${(await measure()).toFixed(1)} ms of CPU`);
  }
} finally {
  await system.stop();
  rmSync(scripts.path, { recursive: true });
}
