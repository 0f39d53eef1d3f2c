import type { SimilarHost } from '../contracts/activity-queries.js';
import type { Page, PageQuery } from '../contracts/traffic-queries.js';
import type { Host } from '../traffic/host.js';
import { selectPage, type SortKeys } from '../traffic/select-page.js';
import type { Activity } from './activity.js';
import { DayBitmap } from './day-bitmap.js';
import { DAY_SECONDS } from './days.js';

const SORTS: SortKeys<SimilarHost> = { jaccard: (each) => each.jaccard, pearson: (each) => each.pearson };

/** Of two series of zeros and ones over `total` seconds, with `a`, `b` and `both` ones. 0 if either never varies. */
export function pearson(total: number, a: number, b: number, both: number): number {
  const spread = Math.sqrt(a * (total - a) * b * (total - b));
  return spread > 0 ? Math.max(-1, Math.min(1, (total * both - a * b) / spread)) : 0;
}

/** The hosts that pass `test` and were active in a second in which `subject` was. */
export function similarHosts(
  activity: Activity,
  subject: Host,
  test: (host: Host) => boolean,
  page: PageQuery,
): Page<SimilarHost> {
  const own = activity.hosts.of(subject)?.timeline;
  const ownBits = new DayBitmap(own?.runs() ?? []);
  const ownSeconds = own?.activeSeconds ?? 0;
  const { all } = activity.model.population.hosts;
  const day = own?.day ?? 0;
  // Seconds before the start and after the newest packet were not observed, and would make all hosts look alike.
  const newest = all.reduce((last, host) => Math.max(last, host.last), 0);
  const observed = Math.min(Math.floor(newest) + 1, day + DAY_SECONDS) - Math.max(activity.since, day);

  const found: SimilarHost[] = [];
  for (const host of all) {
    const timeline = host !== subject && activity.hosts.of(host)?.timeline;
    const shared = timeline && timeline.day === day ? timeline.secondsSharedWith(ownBits) : 0;
    if (!timeline || shared === 0 || !test(host)) continue;
    const seconds = timeline.activeSeconds;
    found.push({
      key: host.key,
      ip: host.ip,
      name: host.name,
      seconds,
      sharedSeconds: shared,
      jaccard: shared / (ownSeconds + seconds - shared),
      pearson: pearson(observed, ownSeconds, seconds, shared),
    });
  }
  return selectPage(found, () => true, SORTS, { ...page, sort: page.sort || '-jaccard' });
}
