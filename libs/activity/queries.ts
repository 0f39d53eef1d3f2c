import type { ActivityQueries } from '../contracts/activity-queries.js';
import { QueryError } from '../contracts/query-error.js';
import type { PerInterface, Scope } from '../contracts/traffic-queries.js';
import { networkMatcher } from '../net/cidr.js';
import { parseHostKey } from '../net/host-key.js';
import type { ResultOf } from '../rpc/messages.js';
import type { TrafficModel } from '../traffic/model.js';
import { hostTest, lookUpHost } from '../traffic/queries.js';
import { Activity } from './activity.js';
import { aggregationDetails, aggregationPage, aggregationSummary } from './aggregation-views.js';
import { dayOf } from './days.js';
import { processPage } from './processes.js';
import { similarHosts } from './similarity.js';
import type { TimelineOwner } from './timeline-set.js';

type Answer = ResultOf<ActivityQueries['timeline']>;

function answerOf({ model }: Activity, { kind, name, timeline, isSaved }: TimelineOwner): Answer {
  const { day = dayOf(model.time), approximate = false } = timeline ?? {};
  return { kind, name, day, runs: timeline?.runs() ?? [], approximate, saved: isSaved, inMemory: timeline !== null };
}

function hostTimeline(activity: Activity, text: string, scope: Scope): Answer {
  const host = lookUpHost(activity.model, text, scope);
  const place = host ?? parseHostKey(text);
  if (!place || (scope && !networkMatcher(scope)(place.ip))) return null;
  const owner = host ? activity.hosts.of(host) : activity.hosts.restingAt(place.key);
  return answerOf(activity, owner ?? { kind: 'host', name: place.key, timeline: null, isSaved: activity.saves.hosts });
}

/** Answers the contract for models that an `Activity` follows. */
export function activityQueries(modelOf: (interfaceId: number) => TrafficModel): PerInterface<ActivityQueries> {
  const activityOf = (query: { interface: number }): Activity => {
    const activity = Activity.of(modelOf(query.interface));
    if (!activity) throw new QueryError('unavailable', `interface ${query.interface} is still starting`);
    return activity;
  };
  return {
    aggregationSummary: (query) => aggregationSummary(activityOf(query), query.scope),
    aggregations: (query) => aggregationPage(activityOf(query), query),
    aggregation: (query) => aggregationDetails(activityOf(query), query),
    timeline({ kind, name, scope, ...query }) {
      const activity = activityOf(query);
      if (kind === 'host') return hostTimeline(activity, name, scope);
      // An aggregation's timeline mixes the hosts of all networks.
      if (scope) return null;
      const absent = { kind, name, timeline: null, isSaved: activity.saves.aggregations };
      return answerOf(activity, activity.aggregations?.find(kind, name) ?? absent);
    },
    similarHosts(query) {
      const activity = activityOf(query);
      const host = lookUpHost(activity.model, query.host, query.scope);
      return host ? similarHosts(activity, host, hostTest(query), query) : null;
    },
    processes: (query) => processPage(modelOf(query.interface), query),
    addDrops: (query) => (modelOf(query.interface).counters.drops += query.count),
  };
}
