import { alignDown, alignUp, DAY, HOUR } from '../store/schema.js';

export interface Range {
  from: number;
  to: number;
}

/** A run of stored points. */
export interface Piece extends Range {
  step: number;
}

const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR)];

export function stepCount({ from, to }: Range, step: number): number {
  return (alignUp(to, step) - alignDown(from, step)) / step;
}

/** The shortest round step, of at least `shortest` seconds, that cuts the range into at most `points` (2 or more). */
export function chooseStep(range: Range, shortest: number, points: number): number {
  const fitting = STEPS.find((step) => step >= shortest && stepCount(range, step) <= points);
  return fitting ?? alignUp(Math.max(shortest, (range.to - range.from) / (points - 1)), DAY);
}

/**
 * Covers a range with the fewest stored points: short steps at its edges, long ones within. `steps` rise, each divides
 * the next, and the range is aligned to the first.
 */
export function cover({ from, to }: Range, steps: readonly number[]): Piece[] {
  const step = steps[steps.length - 1];
  if (from >= to) return [];
  if (steps.length === 1) return [{ from, to, step }];
  const shorter = steps.slice(0, -1);
  const inner = { from: alignUp(from, step), to: alignDown(to, step), step };
  if (inner.from >= inner.to) return cover({ from, to }, shorter);
  return [...cover({ from, to: inner.from }, shorter), inner, ...cover({ from: inner.to, to }, shorter)];
}
