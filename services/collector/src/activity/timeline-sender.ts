import type { TimelineData } from '../../../../libs/contracts/activity-queries.js';
import type { Health } from '../../../../libs/service/health.js';
import type { HistoryFeed } from '../intake/history-feed.js';
import type { LiveInterface } from '../interfaces/live-interface.js';

const TIMELINES_PER_ENTRY = 2048;
/** How long timelines wait for Redis, and how long a collector that is stopping does. */
const PATIENCE_MS = 60_000;
const CLOSING_PATIENCE_MS = 2000;

/** Sends timelines to the historian, which merges them with what it has. */
export class TimelineSender {
  private readonly sending = new Map<AbortController, Promise<unknown>>();
  private lost = 0;

  constructor(
    private readonly history: HistoryFeed,
    health: Health,
  ) {
    health.figure('unsaved_timelines_total', 'Timelines lost while Redis was away', () => this.lost);
  }

  send(source: LiveInterface, timelines: TimelineData[]): void {
    for (let start = 0; start < timelines.length; start += TIMELINES_PER_ENTRY) {
      const part = timelines.slice(start, start + TIMELINES_PER_ENTRY);
      const body = Buffer.from(JSON.stringify(part));
      const request = { header: source.entryHeader('timelines'), body, checkpoint: null, whenFull: 'drop' } as const;
      const patience = new AbortController();
      const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
      const sent = this.history
        .append(request, patience.signal)
        .catch(() => (this.lost += part.length))
        .finally(() => {
          clearTimeout(timer);
          this.sending.delete(patience);
        });
      this.sending.set(patience, sent);
    }
  }

  async close(): Promise<void> {
    const timer = setTimeout(() => this.sending.forEach((_, patience) => patience.abort()), CLOSING_PATIENCE_MS);
    await Promise.all(this.sending.values());
    clearTimeout(timer);
  }
}
