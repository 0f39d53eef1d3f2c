import type { Observation } from '../../../../libs/exports/observation.js';
import type { Options } from '../../../../libs/options/options.js';

/** No time further ahead than this, or further back than a day, can be true of a flow that is being exported. */
export const MAX_LEAD_SECONDS = 60;
export const MAX_LAG_SECONDS = 86_400;

export type ClockChoice = Options['exporterClock'];

const isPossible = (lead: number): boolean => lead <= MAX_LEAD_SECONDS && lead >= -MAX_LAG_SECONDS;

/** The seconds to add to the times of a router whose clock is `skew` ahead. */
export function clockCorrection(skew: number, choice: ClockChoice): number {
  return choice === 'probe' || (choice === 'auto' && !isPossible(skew)) ? -skew : 0;
}

/** Moves a flow that cannot have ended when it says to its time of export. Returns whether it did. */
export function retime(seen: Observation, exportTime: number): boolean {
  const error = seen.last - exportTime;
  if (isPossible(error)) return false;
  seen.first -= error;
  seen.last = exportTime;
  return true;
}

/** Adds `correction`, and leaves a span that runs forward and is no longer than history spreads one. */
export function settleTimes(seen: Observation, correction: number): void {
  const duration = Math.min(Math.max(seen.last - seen.first, 0), MAX_LAG_SECONDS);
  seen.last = Math.min(Math.max(seen.last + correction, 0), 2 ** 32 - 1);
  seen.first = Math.max(seen.last - duration, 0);
}
