// Each parser, table and query at a usual size and at ten times that, in CPU time. SCALING=TEXT runs the cases whose
// name holds the text.
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { scratchDir } from '../support/cli.js';
import { MESSAGE_CASES } from './scaling/messages.js';
import { PACKET_CASES } from './scaling/packets.js';
import { STORED_CASES } from './scaling/stored.js';
import { TABLE_CASES } from './scaling/tables.js';
import { TYPED_CASES } from './scaling/typed.js';
import { target } from './support/measure.js';

const GROWTH = 10;
/** Caches and sorting add a little to the ten. */
const MOST_RATIO = 15;
const [SAMPLE_MS, MOST_RUNS] = [30, 100];
const MOST_ROUNDS = 6;

/** A case is `[name, usual size, prepare]`. `prepare(size)` is not timed, and gives the work that is. */
const CASES = [...TYPED_CASES, ...PACKET_CASES, ...MESSAGE_CASES, ...TABLE_CASES, ...STORED_CASES];

function cpuNow() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Of one run. Work calls `ready` to leave out a fixed start. What it builds is kept, as a service would keep it. */
async function cpuMs(work, runs) {
  globalThis.gc();
  const results = [];
  let counted = 0;
  while (results.length < runs) {
    let start = cpuNow();
    results.push(await work(() => (start = cpuNow())));
    counted += cpuNow() - start;
  }
  return counted / runs;
}

/**
 * The small size runs ten times for each run of the large, so that both bear as much compiling and garbage collection.
 * A ratio that is too high is measured again: noise passes, and quadratic work stays.
 */
async function measure(usual, prepare) {
  const [smallWork, largeWork] = [await prepare(usual), await prepare(GROWTH * usual)];
  const runs = Math.min(MOST_RUNS, Math.ceil(SAMPLE_MS / (await cpuMs(largeWork, 1))));
  let best = { ratio: Infinity };
  for (let round = 0; round < MOST_ROUNDS && best.ratio > MOST_RATIO; round++) {
    const [small, large] = [await cpuMs(smallWork, GROWTH * runs), await cpuMs(largeWork, runs)];
    if (large / small < best.ratio) best = { small, large, ratio: large / small };
  }
  return best;
}

process.env.TEST_SCRATCH = tmpdir();
const scratch = (process.env.TEST_SCRATCH = scratchDir());
const ratios = [];
try {
  console.log(`${'Case'.padEnd(56)}   usual        ms     ms at 10x   ratio`);
  for (const [name, usual, prepare] of CASES.filter(([name]) => name.includes(process.env.SCALING ?? ''))) {
    const { small, large, ratio } = await measure(usual, prepare);
    const cells = [String(usual).padStart(8), small.toFixed(2).padStart(10), large.toFixed(2).padStart(14)];
    console.log(name.padEnd(56) + cells.join('') + ratio.toFixed(1).padStart(8) + (ratio > MOST_RATIO ? ' !' : ''));
    ratios.push(ratio);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
const worst = Math.max(...ratios);
target(
  `${ratios.length} cases: at most ${MOST_RATIO} times the time; the worst is ${worst.toFixed(1)}`,
  worst <= MOST_RATIO,
);
