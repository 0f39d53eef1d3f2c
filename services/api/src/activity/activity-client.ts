import { Inject, Injectable } from '@nestjs/common';
import { dayOf } from '../../../../libs/activity/days.js';
import { minutesOf, secondsIn, unionOf } from '../../../../libs/activity/runs.js';
import type {
  ActivityQueries,
  ActivityView,
  DailyQueries,
  TimelineKind,
} from '../../../../libs/contracts/activity-queries.js';
import { HISTORIAN } from '../../../../libs/contracts/traffic-queries.js';
import type { Remote } from '../../../../libs/rpc/rpc-client.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import type { Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';

/** One interface, as one caller may see it. */
export class InterfaceActivity {
  constructor(
    /** Asks the service that owns the interface. */
    readonly live: Remote<ActivityQueries>,
    /** Asks the historian. */
    readonly stored: Remote<DailyQueries>,
    readonly today: number,
  ) {}

  /** What is in memory, joined with what was saved. A null day means the latest with traffic. */
  async timeline(kind: TimelineKind, name: string, wantedDay: number | null): Promise<ActivityView> {
    const live = await this.live('timeline', { kind, name });
    const day = wantedDay ?? live?.day ?? this.today;
    const saved = live?.saved ? await this.stored('savedTimeline', { kind, name: live.name, day }) : null;
    if (!live?.inMemory && !saved) throw new HttpError('not-found', `there is no timeline of "${name}"`);
    const parts = [live, saved].flatMap((part) => (part?.day === day ? [part] : []));
    const runs = parts.map((part) => part.runs).reduce(unionOf, []);
    const approximate = parts.some((part) => part.approximate);
    return { day, seconds: secondsIn(runs), approximate, minutes: minutesOf(day, runs) };
  }
}

@Injectable()
export class ActivityClient {
  constructor(@Inject(TrafficClient) private readonly traffic: TrafficClient) {}

  async of(id: string, { scope }: Caller): Promise<InterfaceActivity> {
    const found = await this.traffic.find(id);
    // Historical shows the days of the interface that it was loaded from.
    const summary = { ...found.summary, id: found.summary.load?.source ?? found.summary.id };
    return new InterfaceActivity(
      this.traffic.on<ActivityQueries>(found, scope),
      this.traffic.on<DailyQueries>({ ...found, summary, owner: HISTORIAN }, scope),
      dayOf(summary.time),
    );
  }
}
