// Runs in a worker of run.js: keeps each input that makes the code do something new, and changes it further.
import { comparisonsIn, madeProgress, seen } from './tracer.js';
import { serialize } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { mutate, oneOf } from './mutate.js';
import type { Input, Target } from './target.js';

const RUNS_PER_PARENT = 48;
/** Inputs are small, so this much processor time is a cost that grows faster than their size. */
const SLOW_MICROSECONDS = 1_000_000;

const { map, seconds, replayed, pulse, current } = workerData;
const sizeOf = (input: Input) => input.reduce((sum, part) => sum + part.length, 0);

/** Leaves the input where the main thread finds it, should this thread never return. */
function announce(input: Input) {
  const bytes = serialize(input);
  current.set(bytes);
  pulse[1] = bytes.length;
  pulse[0]++;
}

export async function fuzz(target: Target) {
  const corpus: Input[] = [];
  async function attempt(input: Input) {
    announce(input);
    const before = process.cpuUsage();
    try {
      await target.run(input);
      if (process.cpuUsage(before).user > SLOW_MICROSECONDS) throw new Error('an input took over a second');
      if (madeProgress()) corpus.push(input);
    } catch (error) {
      madeProgress();
      parentPort!.postMessage({ failure: (error as Error).stack, input: serialize(input) });
    }
  }
  if (replayed) return attempt(replayed.map((part: Uint8Array) => Buffer.from(part)));

  const covered = [...seen.keys()].filter((point) => target.covers.test(map.points[point][0]));
  const unreached = () => covered.filter((point) => seen[point] === 0).map((point) => map.points[point].join(':'));
  const texts = Object.keys(map.words).flatMap((path) => (target.covers.test(path) ? map.words[path] : []));
  const words = [...new Set<string>(texts)].map((word) => Buffer.from(word, 'latin1'));

  const seeds = [...target.seeds(), ...(target.publicSeeds?.() ?? [])].filter((seed) => seed.length > 0);
  for (const seed of seeds) await attempt(seed);
  const seeded = covered.length - unreached().length;

  const start = process.cpuUsage();
  for (const end = Date.now() + 1000 * seconds; Date.now() < end && corpus.length > 0;) {
    // Small inputs run faster, and a change to one more likely hits something that matters.
    const [parent] = [oneOf(corpus), oneOf(corpus)].sort((a, b) => sizeOf(a) - sizeOf(b));
    const hints = { corpus, words, comparisons: await comparisonsIn(() => attempt(parent)) };
    for (let run = 0; run < RUNS_PER_PARENT; run++) await attempt(mutate(parent, hints));
  }
  const busy = Math.round(Object.values(process.cpuUsage(start)).reduce((a, b) => a + b) / 1e6);
  parentPort!.postMessage({ busy, points: covered.length, seeded, unreached: unreached(), kept: corpus.length });
}
