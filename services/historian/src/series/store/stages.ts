import { PERIOD_SECONDS } from '../../../../../libs/flow/record.js';
import { DAY, DETAIL_KINDS, HOUR, KIND, ROLL_UPS, type Kind } from './schema.js';

export interface Stage {
  /** After how many days it applies, unless `--series-days` is less. */
  days: number;
  steps: readonly number[];
  kinds: readonly Kind[];
  talkers?: true;
}

/** What a day loses as it ages. `days.stage` counts these, so their order is part of the format. */
export const STAGES: readonly Stage[] = [
  { days: 1, steps: [1], kinds: [KIND.interface] },
  { days: 7, steps: [PERIOD_SECONDS], kinds: DETAIL_KINDS },
  { days: 31, steps: [], kinds: [], talkers: true },
  { days: 100, steps: [HOUR], kinds: DETAIL_KINDS },
  { days: Infinity, steps: ROLL_UPS, kinds: Object.values(KIND) },
];

/** After this many stages, a day has no points of one second. */
export const WITHOUT_SECONDS = 1;

/** The steps, shortest first, that a kind still has on a day to which `thinned` stages were applied. */
export function storedSteps(kind: Kind, thinned: number): number[] {
  const applied = STAGES.slice(0, thinned).filter(({ kinds }) => kinds.includes(kind));
  const isKept = (step: number): boolean => step === DAY || !applied.some(({ steps }) => steps.includes(step));
  return [...(kind === KIND.interface ? [1] : []), ...ROLL_UPS].filter(isKept);
}
