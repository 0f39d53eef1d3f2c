import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

const SAMPLE_MILLISECONDS = 10;
/** USER_HZ, which is 100 on every Linux architecture in use. */
const TICKS_PER_SECOND = 100;

export function isInstalled(program) {
  return spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;
}

/** The most memory that a running process has had resident, in MiB; 0 once it has ended. */
export function peakMebibytes(pid) {
  try {
    return Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) / 1024;
  } catch {
    return 0;
  }
}

/** The sum of a user time and the system time after it, by the first's field number in proc_pid_stat(5). */
function statSeconds(pid, userField) {
  const fromThirdField = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
  return (Number(fromThirdField[userField - 3]) + Number(fromThirdField[userField - 2])) / TICKS_PER_SECOND;
}

/** Of all of a process's threads. */
export const cpuSeconds = (pid) => statSeconds(pid, 14);

/** Of the children that have ended. */
const childCpuSeconds = () => statSeconds('self', 16);

/** Runs a program to its end, on Linux, and throws if it fails. Run one at a time, or their CPU times mix. */
export async function timeProcess(program, args) {
  const cpuBefore = childCpuSeconds();
  const started = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const run = { seconds: 0, cpuSeconds: 0, peakMebibytes: 0, stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (run[stream] += text));
  const sampler = setInterval(() => {
    run.peakMebibytes = Math.max(run.peakMebibytes, peakMebibytes(child.pid));
  }, SAMPLE_MILLISECONDS);
  const [status] = await once(child, 'close').finally(() => clearInterval(sampler));
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed with status ${status}: ${run.stderr}`);
  run.seconds = (performance.now() - started) / 1000;
  run.cpuSeconds = childCpuSeconds() - cpuBefore;
  return run;
}

/** The fastest of several runs, with the highest peak of them all. */
export async function bestOf(count, program, args) {
  const runs = [];
  while (runs.length < count) runs.push(await timeProcess(program, args));
  const fastest = runs.reduce((best, run) => (run.seconds < best.seconds ? run : best));
  return { ...fastest, peakMebibytes: Math.max(...runs.map((run) => run.peakMebibytes)) };
}

/** Prints how a figure stands against its target. A miss fails the benchmark. */
export function target(description, isMet) {
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${description}`);
  if (!isMet) process.exitCode = 1;
}
