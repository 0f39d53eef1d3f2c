import type { ProbeFinder } from './probe-finder.js';
import type { ProbePool } from './probe-pool.js';
import { heldBy, nextMoves, type Moves, type PoolState } from './share-out.js';

/** The part of intake that reads one interface's probes. */
export interface Readers {
  /** The endpoints that are being read. */
  open(): string[];
  /** Those of them whose probes are answering. */
  heard(): string[];
  add(endpoint: string): Promise<void>;
  /** Resolves once what was received from it is stored. */
  remove(endpoint: string): Promise<void>;
}

const NO_MOVES: Moves = { claim: [], release: [] };

/**
 * Keeps one interface reading its share of a pool. History does not depend on it that only one collector reads a probe:
 * the pool has one position for each probe, and a batch is stored by whoever moves that first.
 */
export class ProbeFollower {
  constructor(
    private readonly finder: Pick<ProbeFinder, 'endpoints'>,
    private readonly pool: ProbePool,
    private readonly readers: Readers,
  ) {}

  async step(): Promise<void> {
    const { readers, pool } = this;
    let state = await this.report(NO_MOVES);
    const moves = nextMoves(state, pool.me);
    for (const endpoint of moves.release) await readers.remove(endpoint);
    if (moves.claim.length + moves.release.length > 0) state = await this.report(moves);
    const mine = heldBy(state, pool.me);
    for (const endpoint of readers.open()) if (!mine.includes(endpoint)) await readers.remove(endpoint);
    for (const endpoint of mine) await readers.add(endpoint);
  }

  /** A pod leaves DNS before it has sent its last flows, so a probe is present for as long as it answers. */
  private report(moves: Moves): Promise<PoolState> {
    const named = this.finder.endpoints;
    const present = named ? [...named, ...this.readers.heard()] : this.readers.open();
    return this.pool.report({ ...moves, present, forgetsOthers: named !== null });
  }
}
