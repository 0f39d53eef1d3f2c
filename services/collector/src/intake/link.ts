import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import type { Announcement } from '../../../../libs/transport/protocol.js';

/** Probes announce themselves each second. */
export const STALE_SECONDS = 10;
/** Less than this may be the network's delay. */
const SKEW_SECONDS = 5;

export const now = (): number => Date.now() / 1000;

export function significantSkew(seconds: number): number {
  return Math.abs(seconds) > SKEW_SECONDS ? seconds : 0;
}

export function waitingStatus(endpoint: string): SourceStatus {
  return {
    endpoint,
    state: 'waiting',
    ...{ format: null, probe: null, site: null, source: null, lastHeard: null },
    ...{ clockSkew: 0, records: 0, packets: 0, bytes: 0, drops: 0, backlogBytes: 0, lostBatches: 0, rejected: 0 },
    cutInspections: 0,
    problems: [],
  };
}

/** The connection to one run of one native publisher: a probe, or a collector that passes batches on. */
export class Link {
  lastHeard = now();
  /** Seconds by which the publisher's clock is ahead. */
  skew = 0;

  constructor(
    public announcement: Announcement,
    /** The last of its batches that was taken. */
    public position: number,
    /** It starts from all that the publisher holds. */
    readonly replays: boolean,
  ) {}

  announced(announcement: Announcement, isFresh: boolean): void {
    this.announcement = announcement;
    this.lastHeard = now();
    if (isFresh) this.skew = significantSkew(announcement.sentAt - now());
  }

  /** What the publisher says that it had to give up. */
  losses(): string[] {
    const { droppedBatches, droppedBytes, thinnedBatches, relay } = this.announcement;
    const backlog = relay ? "the sending collector's backlog" : "the probe's backlog";
    if (droppedBatches > 0) {
      return [`${backlog} overflowed: ${droppedBatches} batches are lost, covering ${droppedBytes} bytes of traffic`];
    }
    return thinnedBatches > 0 ? [`${backlog} filled up: live hosts and flows miss some traffic, and history none`] : [];
  }

  /** For a collector's link, where no probe's row stands for it. */
  status(endpoint: string): SourceStatus {
    const silence = Math.round(now() - this.lastHeard);
    const isStale = silence > STALE_SECONDS;
    return {
      ...waitingStatus(endpoint),
      format: 'native',
      state: isStale ? 'stale' : 'live',
      lastHeard: this.lastHeard,
      clockSkew: Math.round(this.skew),
      backlogBytes: this.announcement.backlogBytes,
      problems: isStale ? [`nothing heard from the collector for ${silence} s`] : this.losses(),
    };
  }
}
