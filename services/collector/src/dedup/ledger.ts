import type { Traffic } from '../../../../libs/flow/counters.js';

/** Clocks that differ by less than this are not corrected. */
const SLACK_SECONDS = 5;

/** One direction of one flow: what each observer has reported, and how much of that has been counted. */
export class Ledger {
  private packets = 0;
  private bytes = 0;
  /** The time of the latest packet that was counted. */
  private until = -Infinity;
  /** For each observer, its packets and then its bytes. */
  private readonly reported: number[] = [];

  /** Gives the part of a report by which its observer is now ahead of all others. */
  add(observer: number, { packets, bytes }: Traffic, first: number, last: number): Traffic {
    const { reported } = this;
    const at = 2 * observer;
    // Traffic after all that was counted is new, however far its observer lags: the route has changed, say.
    const isLater = first >= this.until - SLACK_SECONDS && last > this.until + SLACK_SECONDS;
    reported[at] = (isLater ? this.packets : (reported[at] ?? 0)) + packets;
    reported[at + 1] = (isLater ? this.bytes : (reported[at + 1] ?? 0)) + bytes;
    const lead = {
      packets: Math.max(0, reported[at] - this.packets),
      bytes: Math.max(0, reported[at + 1] - this.bytes),
    };
    this.packets += lead.packets;
    this.bytes += lead.bytes;
    if (lead.packets + lead.bytes > 0) this.until = Math.max(this.until, last);
    return lead;
  }
}
