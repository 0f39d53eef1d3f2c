// What instrumented code reports to. It must be loaded first.
import { workerData } from 'node:worker_threads';

const MAX_COMPARISONS = 4096;

const { length } = workerData.map.points;
const counts = new Uint32Array(length);
const touched: number[] = [];
/** For each point, a bit for each power of two that its count has reached in one run. */
export const seen = new Int32Array(length);

export type Comparison = [left: number | string, right: number | string];
let comparisons: Comparison[] | null = null;
let left: unknown;

Object.assign(globalThis, {
  __hit(point: number) {
    if (counts[point]++ === 0) touched.push(point);
  },
  __left: (value: unknown) => (left = value),
  __right(right: unknown) {
    if (comparisons === null || comparisons.length === MAX_COMPARISONS) return right;
    const isUseful = left !== right && typeof left === typeof right && /number|string/.test(typeof right);
    if (isUseful) comparisons.push([left, right] as Comparison);
    return right;
  },
});

/** Whether the code has done something new since the last call. */
export function madeProgress() {
  let isNew = false;
  for (const point of touched) {
    const bit = 1 << Math.clz32(counts[point]);
    isNew ||= (seen[point] & bit) === 0;
    seen[point] |= bit;
    counts[point] = 0;
  }
  touched.length = 0;
  return isNew;
}

/** The pairs that `run` finds unequal. Putting one in place of the other in its input gets past a check. */
export async function comparisonsIn(run: () => Promise<void>) {
  const found = (comparisons = []);
  await run();
  comparisons = null;
  return found as Comparison[];
}
