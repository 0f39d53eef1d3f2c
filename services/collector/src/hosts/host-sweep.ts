import type { Host } from '../../../../libs/traffic/host.js';
import type { HostTable } from '../../../../libs/traffic/host-table.js';

/** Then a sweep starts again, for answers that have expired and look-ups that failed. */
const AGAIN_MS = 300_000;

/** Walks a table's hosts at the caller's pace. Unlike a queue of new hosts, it takes no memory and cannot overflow. */
export class HostSweep {
  private nextId = 0;
  private startedAt = performance.now();

  constructor(
    private readonly table: HostTable,
    private readonly wants: (host: Host) => boolean,
  ) {}

  /** The addresses of up to `most` wanted hosts that this sweep has not given yet. */
  next(most: number): string[] {
    const { all } = this.table;
    const found: string[] = [];
    for (let at = this.table.indexFrom(this.nextId); at < all.length && found.length < most; at++) {
      if (this.wants(all[at])) found.push(all[at].ip);
      this.nextId = all[at].id + 1;
    }
    if (found.length < most && performance.now() - this.startedAt > AGAIN_MS) this.restart();
    return found;
  }

  restart(): void {
    this.nextId = 0;
    this.startedAt = performance.now();
  }
}
