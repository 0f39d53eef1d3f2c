import type { Batch } from '../../../../libs/flow/batch.js';
import type { Origin } from '../../../../libs/transport/protocol.js';

/** One batch, on its way through the collector. */
export interface Arrival {
  origin: Origin;
  /** As its probe encoded it. */
  body: Buffer;
}

/** Where batches go once they are stored: the subscribers of `-I`. */
export interface Outlet {
  /** Names this collector in the paths of what it passes on. The same after a restart. */
  readonly id: string;
  /** Its subscribers know a batch that comes again, so after a restart all that the probes hold is passed on anew. */
  readonly repeats: boolean;
  /** `counted` is what the interface took of the batch; null if it had the batch already. May wait for room. */
  pass(arrival: Arrival, counted: Batch | null): Promise<void>;
}

/** Nest's token for the {@link Outlet}, which is null without `-I`. */
export const OUTLET = Symbol('outlet');
