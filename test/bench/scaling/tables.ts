// The collector's tables, and queries of them.
import { Activity } from '../../../libs/activity/activity.js';
import { activityQueries } from '../../../libs/activity/queries.js';
import { defaultCheckLimits } from '../../../libs/alerts/kinds.js';
import { TcpFlag } from '../../../libs/flow/record.js';
import { defaultOptions } from '../../../libs/options/options.js';
import { defaultPreferences } from '../../../libs/redis/preferences.js';
import { trafficQueries } from '../../../libs/traffic/queries.js';
import { InterfaceWatch } from '../../../services/collector/src/alerts/interface-watch.js';
import { Deduplicator } from '../../../services/collector/src/dedup/deduplicator.js';
import { Removed } from '../../../services/collector/src/dedup/removed.js';
import { LiveInterface } from '../../../services/collector/src/interfaces/live-interface.js';
import { GEO } from '../../support/history.js';
import { batchOf, flowRecord } from '../../support/records.js';
import { address, network, times, using } from './samples.js';

const NO_TIME = { flow: 0, localHost: 0, remoteHost: 0 };

function filled(batch, ready = () => {}, options = {}) {
  const settings = { ...defaultOptions(), enableAggregations: 1, ...options };
  const live = new LiveInterface(0, { name: 'load', endpoints: ['ipc://probe'] }, settings, GEO);
  Activity.follow(live.model, settings);
  new InterfaceWatch(live).configure({ rules: [], mutes: [], limits: defaultCheckLimits() }, defaultPreferences());
  ready();
  live.add(batch, { probe: null, site: null }, 0);
  return live;
}

const batchWith = (record) => (count) =>
  batchOf(
    times(count, (at) => flowRecord(record(at))),
    { source: { type: 'file' } },
  );
const pair = (at) => ({ client: { ip: address(at) }, server: { ip: address(at, 11) }, host: `www.s${at}.example` });
const intake = (record, options) => using(batchWith(record), (batch, ready) => filled(batch, ready, options));

function asker(count, record = pair) {
  const { model } = filled(batchWith(record)(count));
  const queries = { ...trafficQueries(() => model), ...activityQueries(() => model) };
  return (method, query) => queries[method]({ interface: 0, scope: null, ...query });
}
const byFlows = (method, query) => using(asker, (ask) => ask(method, query));
const byQuery = (make) => (size) => {
  const [ask, query] = [asker(2000), make(size)];
  return () => ask('flows', query);
};

function deduplicate(batch) {
  const deduplicator = new Deduplicator(131_072, () => {});
  for (const name of ['a', 'b']) deduplicator.apply(batch, { name, skew: 0, removed: new Removed() });
}

// prettier-ignore
export const TABLE_CASES = [
  ['live: flows of different hosts', 1000, intake(pair)],
  ['live: flows past -X and -x', 2000, intake(pair, { maxNumFlows: 1024, maxNumHosts: 1024 })],
  ['live: flows of one pair of hosts', 2000, intake((at) => ({ client: { port: at } }))],
  ['live: a scan by one host', 1000, intake((at) => ({ client: { tcpFlags: TcpFlag.SYN }, server: { ip: address(at, 11), packets: 0, bytes: 0 } }))],
  ['live: one address on many VLANs', 400, intake((at) => ({ vlan: at }))],
  ['live: addresses of one device', 1000, intake((at) => ({ client: { ip: address(at), mac: 2 ** 41 } }))],
  ['live: applications of one host', 20, intake((at) => ({ client: { port: at }, l7: `App${at}` }))],
  ['live: expiry of one address on many VLANs', 400, using(batchWith((at) => ({ vlan: at })), (batch, ready) => filled(batch, ready).tick(NO_TIME))],
  ['live: --dedup', 2000, using(batchWith(pair), deduplicate)],
  ['query: flows, for the top', 2000, byFlows('flows', {})],
  ['query: flows, for the last page by name', 2000, byFlows('flows', { sort: 'client', offset: 1900 })],
  ['query: hosts, by address', 2000, byFlows('hosts', { sort: 'ip' })],
  ['query: flows, to group', 2000, byFlows('groupFlows', { by: ['client', 'name'] })],
  ['query: hosts, to group', 2000, byFlows('groupHosts', { by: 'network' })],
  ['query: hosts, to search', 2000, byFlows('findHosts', { text: '.1' })],
  ['query: hosts, to compare timelines', 2000, byFlows('similarHosts', { host: address(0) })],
  ['query: aggregations', 2000, byFlows('aggregations', {})],
  ['query: hosts of an aggregation', 100, using((count) => asker(count, (at) => ({ ...pair(at), host: 'one.example' })), (ask) => ask('aggregation', { name: 'one.example' }))],
  ['query: rows of a page', 200, byQuery((limit) => ({ limit }))],
  ['query: or terms', 25, byQuery((count) => ({ filter: times(count, (at) => `port ${at}`).join(' or ') }))],
  ['query: glob patterns', 20, byQuery((count) => ({ filter: times(count, (at) => `name ~ "*x${at}*"`).join(' or ') }))],
  ['query: stars in a pattern', 200, byQuery((count) => ({ filter: `name ~ "${'*w'.repeat(count)}"` }))],
  ['query: networks of a user', 25, byQuery((count) => ({ scope: times(count, network) }))],
];
