import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import { isReversed } from '../../../../libs/transport/address.js';
import type { Announcement, Delivery, Origin } from '../../../../libs/transport/protocol.js';
import type { BatchConsumer } from '../../../../libs/transport/receiver.js';
import { abruptEnds } from './abrupt-ends.js';
import type { InterfaceIntake } from './interface-intake.js';
import { Link, now, significantSkew } from './link.js';
import type { ProbeStream } from './probe-stream.js';
import { MAX_STREAMS } from './stream-directory.js';

/** A sender that connected by itself, or came through another collector, leaves the list after this much silence. */
const SHOWN_SECONDS = 86_400;
/** A probe that is heard by two paths is shown under the first, until that has been silent for this long. */
const HANDOVER_SECONDS = 3;

/** Leaves out the silent runs of probes that have been started again. */
function latestRuns(streams: ProbeStream[]): ProbeStream[] {
  const latest = new Map<string, number>();
  for (const { identity, lastHeard } of streams) latest.set(identity, Math.max(lastHeard, latest.get(identity) ?? 0));
  return streams.filter((stream) => !stream.isSilent || stream.lastHeard === latest.get(stream.identity));
}

/** Follows the native publishers on one endpoint: one if the collector connects, any number if it listens. */
export class NativeIntake implements BatchConsumer {
  private readonly links = new Map<string, Link>();

  constructor(
    private readonly endpoint: string,
    private readonly intake: InterfaceIntake,
  ) {}

  statuses(): SourceStatus[] {
    const links = new Set<Link | null>(this.links.values());
    const streams = this.intake.context.streams
      .all()
      .filter(
        ({ link, lastHeard }) => links.has(link) && (!link?.announcement.relay || now() - lastHeard < SHOWN_SECONDS),
      );
    const shown = new Set(streams.map(({ link }) => link));
    const bare = [...this.links.values()].filter((link) => !shown.has(link)).map((link) => link.status(this.endpoint));
    // On a listening endpoint, a silent link with no probes is an earlier run of a collector.
    const current = isReversed(this.endpoint) ? bare.filter(({ state }) => state === 'live') : bare;
    const gapsBefore = abruptEnds(this.intake.context.streams.all());
    const probes = latestRuns(streams).map((stream) => {
      const status = stream.status(this.endpoint);
      return { ...status, problems: [...status.problems, ...gapsBefore(stream)] };
    });
    return [...probes, ...current];
  }

  position(stream: string): number | null {
    return this.links.get(stream)?.position ?? null;
  }

  replays(stream: string): boolean {
    return this.links.get(stream)?.replays ?? false;
  }

  async announced(announcement: Announcement, isFresh: boolean): Promise<void> {
    const { target, streams } = this.intake.context;
    if (announcement.relay) target.hasOneProbe = false;
    const stream = announcement.relay ? null : await streams.streamOf(announcement.stream);
    const link = this.links.get(announcement.stream) ?? (await this.startLink(announcement, stream));
    link.announced(announcement, isFresh);
    if (!stream) return;
    stream.link = link;
    stream.skew = link.skew;
    stream.lastHeard = link.lastHeard;
  }

  async take(delivery: Delivery, body: Buffer): Promise<void> {
    const { streams, outlet } = this.intake.context;
    const link = this.links.get(delivery.stream) as Link;
    const origin = this.originOf(delivery, link);
    link.lastHeard = now();
    // What this collector has passed on may come back, and to any of its interfaces.
    if (!outlet || !origin.via.includes(outlet.id)) {
      const stream = await streams.streamOf(origin.stream);
      if (!stream.link || stream.link === link || stream.link.lastHeard < link.lastHeard - HANDOVER_SECONDS) {
        stream.link = link;
        stream.skew = origin.skew;
      }
      await this.intake.take(stream, { origin, body });
    }
    link.position = delivery.sequence;
  }

  private originOf({ stream, sequence, origin }: Delivery, { skew, announcement }: Link): Origin {
    if (origin) return { ...origin, skew: significantSkew(origin.skew + skew) };
    return { stream, sequence, skew, fingerprint: announcement.fingerprint, via: [] };
  }

  /** `stream` is null for a collector, whose batches are known by their origins, and so can all be asked for. */
  private async startLink(announcement: Announcement, stream: ProbeStream | null): Promise<Link> {
    const { streams, outlet } = this.intake.context;
    if (stream) await stream.inTurn(() => streams.refresh(stream));
    // The collector's last run may have stored batches that it never passed on.
    const replays = !stream || (stream.position > 0 && outlet?.repeats === true);
    const link = new Link(announcement, replays ? 0 : stream.position, replays);
    this.forgetLinks();
    this.links.set(announcement.stream, link);
    return link;
  }

  /** Where the collector connects, a new stream means that the publisher was restarted. */
  private forgetLinks(): void {
    for (const [id, link] of this.links) {
      const isOver = !isReversed(this.endpoint) || now() - link.lastHeard > SHOWN_SECONDS;
      if (isOver || this.links.size >= MAX_STREAMS) this.links.delete(id);
    }
  }
}
