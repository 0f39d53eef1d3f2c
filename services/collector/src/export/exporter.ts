import { setTimeout as delay } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Batch } from '../../../../libs/flow/batch.js';
import type { Health } from '../../../../libs/service/health.js';
import { MAX_HOPS } from '../../../../libs/transport/protocol.js';
import { addSequence, newSequenceSet, type SequenceSet } from '../../../../libs/transport/sequence-set.js';
import type { Arrival, Outlet } from '../intake/outlet.js';
import { MAX_STREAMS } from '../intake/stream-directory.js';
import type { Exit, ExitState } from './exits.js';

/** How long to wait for subscribers that take nothing. */
const PATIENCE_MS = 5000;
const POLL_MS = 10;

/** `-I`: passes on what all interfaces take, each batch once. */
export class Exporter implements Outlet {
  private readonly passed = new LRUCache<string, SequenceSet>({ max: MAX_STREAMS });
  /** The backlog's size when waiting last ran out. Nothing waits again before it has shrunk. */
  private stalledAt = 0;
  private overlongPaths = 0;

  constructor(
    readonly id: string,
    readonly repeats: boolean,
    private readonly exit: Exit,
  ) {}

  async pass({ origin, body }: Arrival, counted: Batch | null): Promise<void> {
    if (!counted && !this.repeats) return;
    const passed = this.passed.get(origin.stream) ?? newSequenceSet();
    this.passed.set(origin.stream, passed);
    if (!addSequence(passed, origin.sequence)) return;
    if (origin.via.length >= MAX_HOPS) this.overlongPaths++;
    else this.exit.send({ origin: { ...origin, via: [...origin.via, this.id] }, body }, counted);
    // A file can wait for the subscribers, and so lose nothing. Live traffic must not.
    if (origin.fingerprint !== null) await this.until(({ hasRoom }) => hasRoom);
  }

  showIn(health: Health): void {
    const unit = this.repeats ? 'batches' : 'flows';
    const state = (): ExitState => this.exit.state();
    const dropped = (): number => state().dropped;
    health.figure('export_backlog_bytes', 'What -I holds for its subscribers', () => state().heldBytes);
    health.figure(`export_dropped_${unit}_total`, 'Lost to a full backlog of -I', dropped);
    health.warn(() => (dropped() > 0 ? `the backlog of -I overflowed: ${dropped()} ${unit} were not exported` : null));
    health.warn(() => (state().stalls > 0 ? 'a subscriber of -I stopped reading, and has missed flows' : null));
    health.warn(() => (this.overlongPaths > 0 ? `batches that passed ${MAX_HOPS} collectors were not exported` : null));
  }

  /** After intake has stopped. */
  async beforeApplicationShutdown(): Promise<void> {
    this.stalledAt = 0;
    await this.until(({ heldBytes }) => heldBytes === 0);
    this.exit.close();
  }

  /** Waits for as long as there are subscribers that make progress. */
  private async until(test: (state: ExitState) => boolean): Promise<void> {
    let least = Infinity;
    let deadline = 0;
    for (let state = this.exit.state(); state.hasSubscribers && !test(state); state = this.exit.state()) {
      if (this.stalledAt > 0 && state.heldBytes >= this.stalledAt) return;
      this.stalledAt = 0;
      if (state.heldBytes < least) [least, deadline] = [state.heldBytes, performance.now() + PATIENCE_MS];
      if (performance.now() > deadline) this.stalledAt = least;
      await delay(POLL_MS);
    }
  }
}
