import { z } from 'zod';
import type { HostDimension } from './traffic-queries.js';
import type { HostGroup, HostView } from './traffic-views.js';

/** The view of all interfaces together. Its id is fixed, so that the historian knows it without asking Redis. */
export const MERGED_ID = 65_535;
export const MERGED_NAME = 'Merged';

/** What each answer of the merged view says about itself. */
export const completenessSchema = z.object({
  partial: z.boolean().describe('Only on the merged view: some interfaces are left out'),
  missing: z.array(z.string()).describe('Only on the merged view: the collectors that did not answer'),
});
export type Completeness = z.infer<typeof completenessSchema>;

/** Every matching host of one interface and its value under a sort key, in two arrays of one length. */
export interface HostShares {
  keys: string[];
  values: (number | string | null)[];
}

/** What a collector answers so that a host seen on several interfaces is counted once, with its traffic added up. */
export interface MergeQueries {
  hostShares(query: { filter?: string; sortKey: string }): HostShares;
  /** Those of the hosts that the interface has. */
  hostsByKey(query: { keys: string[] }): HostView[];
  /** The groups of only these hosts. */
  groupHostsByKey(query: { keys: string[]; by: HostDimension }): HostGroup[];
}
