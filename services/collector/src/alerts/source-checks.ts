import { defaultCheckLimits } from '../../../../libs/alerts/kinds.js';
import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import type { SourceInfo, SourceReport } from '../../../../libs/flow/batch.js';
import type { AlertBook } from './alert-book.js';
import { figure } from './finding.js';

const DROP_WINDOW_SECONDS = 10;
/** Fewer drops in a window say nothing about a share. */
const MIN_DROPS = 10;
const QUIET_SECONDS = 60;
const MAX_SOURCES = 1024;

interface Tally {
  first: number;
  last: number;
  packets: number;
  drops: number;
}

/** Probes that fall silent, and captures that drop packets. */
export class SourceChecks {
  limits = defaultCheckLimits();
  private readonly tallies = new Map<string, Tally>();
  private windowEnd = -Infinity;

  /** `startedAt` stands in for the last word of a probe that has never been heard. */
  constructor(
    private readonly book: AlertBook,
    private readonly startedAt: number,
  ) {}

  addReport({ name, probe }: SourceInfo, { time, counters }: SourceReport): void {
    const source = `${name} on ${probe}`;
    const tally = this.tallies.get(source) ?? { first: time, last: time, packets: 0, drops: 0 };
    tally.last = time;
    tally.packets += counters.packets;
    tally.drops += counters.drops;
    if (this.tallies.size < MAX_SOURCES) this.tallies.set(source, tally);
  }

  judgeDrops(now: number, isFinal: boolean): void {
    if (now < this.windowEnd && now > this.windowEnd - 2 * DROP_WINDOW_SECONDS && !isFinal) return;
    this.windowEnd = now + DROP_WINDOW_SECONDS;
    for (const [source, { first, last, packets, drops }] of this.tallies) {
      const percent = Math.round((1000 * drops) / (packets + drops)) / 10;
      if (drops < MIN_DROPS || percent < this.limits.dropPercent) continue;
      this.book.report({
        type: 'capture-drops',
        level: 'warning',
        cause: source,
        ...{ first, last, quiet: QUIET_SECONDS, value: percent, limit: this.limits.dropPercent },
        describe: () => ({ message: `The capture of ${source} dropped up to ${percent}% of its packets` }),
      });
    }
    this.tallies.clear();
  }

  judgeSilence(statuses: readonly SourceStatus[], now: number): void {
    for (const endpoint of new Set(statuses.map((status) => status.endpoint))) {
      const own = statuses.filter((status) => status.endpoint === endpoint);
      if (own.some(({ state }) => state === 'live' || state === 'done')) {
        this.book.close({ type: 'silent-probe', cause: endpoint });
      } else {
        this.reportSilence(own[0], now);
      }
    }
  }

  private reportSilence({ endpoint, probe, lastHeard }: SourceStatus, now: number): void {
    const cause = { type: 'silent-probe', cause: endpoint } as const;
    const first = lastHeard ?? this.startedAt;
    const limit = this.limits.silentSeconds;
    if (now - first < limit && !this.book.isOpen(cause)) return;
    const who = probe === null ? 'The probe' : `The probe ${probe}`;
    this.book.report({
      ...cause,
      level: 'error',
      ...{ first, last: now, quiet: QUIET_SECONDS, limit },
      describe: () => ({ message: `${who} at ${endpoint} has been silent for over ${figure(limit)} s` }),
    });
  }
}
