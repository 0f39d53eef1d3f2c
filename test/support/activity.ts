import { Activity } from '../../libs/activity/activity.js';
import { activityQueries } from '../../libs/activity/queries.js';
import { PackagedGeo } from '../../libs/geo/geo.js';
import { LocalNetworks, parseLocalNetworks } from '../../libs/net/local-networks.js';
import { TrafficModel } from '../../libs/traffic/model.js';
import { flowRecord } from './records.js';

/** 2023-11-14, the day of `flowRecord`'s times. */
export const DAY = 1_699_920_000;

const INTAKE = { feed: { probe: null, site: null }, ownSpans: false };

/** A model with timelines and aggregations, in which 10.0.0.0/8 is local. Times are seconds of `DAY`. */
export function activityBench({ clock = null, maxHosts = 4096, enableAggregations = 1, dumpTimeline = false } = {}) {
  const model = new TrafficModel({ geo: new PackagedGeo(), clock, maxHosts, maxFlows: 4096 });
  model.population.setLocalNetworks(new LocalNetworks(parseLocalNetworks('10.0.0.0/8')));
  const queries = activityQueries(() => model);
  const bench = {
    model,
    activity: Activity.follow(model, { enableAggregations, dumpTimeline }),
    ask: (name, query = {}) => queries[name]({ interface: 0, scope: null, ...query }),
    add({ first = 0, last = first, ...fields }) {
      model.addUpdates([flowRecord({ ...fields, first: DAY + first, last: DAY + last })], INTAKE);
      return bench;
    },
  };
  return bench;
}
