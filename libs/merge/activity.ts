import { unionOf } from '../activity/runs.js';
import type { AggregationSummary, TimelineData } from '../contracts/activity-queries.js';
import { addUp, joinBy, joinFields } from './sums.js';

/** The seconds in which any interface saw traffic, on the latest day that one of them gives. */
export function joinTimelines<Data extends TimelineData>(answers: (Data | null)[]): Data | null {
  const found = answers.filter((answer) => answer !== null).sort((a, b) => b.day - a.day);
  const latest = found.filter(({ day }) => day === found[0].day);
  if (latest.length === 0) return null;
  const flags = found.flatMap((each) => Object.entries(each).filter(([, value]) => value === true));
  return { ...latest[0], ...Object.fromEntries(flags), runs: latest.map(({ runs }) => runs).reduce(unionOf) };
}

export function joinAggregationSummaries(all: AggregationSummary[]): AggregationSummary {
  return {
    ...joinFields(all, ['total', 'evicted']),
    enabled: all.some(({ enabled }) => enabled),
    kinds: joinBy(
      all.flatMap(({ kinds }) => kinds),
      ({ kind }) => kind,
      addUp,
    ),
    protocols: [...new Set(all.flatMap(({ protocols }) => protocols))].sort(),
  };
}
