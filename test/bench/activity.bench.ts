// What timelines and aggregations add to the traffic model, beside the model alone on the same records.
import { Activity } from '../../libs/activity/activity.js';
import { activityQueries } from '../../libs/activity/queries.js';
import { PackagedGeo } from '../../libs/geo/geo.js';
import { LocalNetworks, parseLocalNetworks } from '../../libs/net/local-networks.js';
import { TrafficModel } from '../../libs/traffic/model.js';
import { flowRecord } from '../support/records.js';
import { target } from './support/measure.js';

const FLOWS = 100_000;
const CLIENTS = 20_000;
const SERVERS = 5000;
const MANY_HOSTS = 131_072;
const START = 1_700_000_000;
const INTAKE = { feed: { probe: null, site: null }, ownSpans: false };
const VARIANTS = { 'model alone': null, timelines: 0, 'timelines and -A': 1 };

const address = (first, index) => `${first}.${index >> 16}.${(index >> 8) & 255}.${index & 255}`;

function cpuMs(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return Math.round((user + system) / 1000);
}

function heapMiB() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

function run(enableAggregations, feed) {
  const before = heapMiB();
  const model = new TrafficModel({ geo: new PackagedGeo(), clock: null, maxFlows: MANY_HOSTS, maxHosts: MANY_HOSTS });
  model.population.setLocalNetworks(new LocalNetworks(parseLocalNetworks('10.0.0.0/8')));
  if (enableAggregations !== null) Activity.follow(model, { enableAggregations, dumpTimeline: false });
  const ms = cpuMs(() => feed(model));
  return { ms, MiB: Math.round(heapMiB() - before), model };
}

const named = Array.from({ length: FLOWS }, (_, index) => {
  const server = (index * 7919) % (SERVERS - 1);
  return flowRecord({
    ...{ l7: 'TLS', confidence: 'dpi', host: `www.site${server}.com`, first: START, last: START + (index % 50) },
    client: { ip: address(10, index % CLIENTS), port: index % 60_000 },
    server: { ip: address(192, server) },
  });
});
console.log(`${FLOWS} named flows of ${CLIENTS + SERVERS} hosts`);
for (const [name, mode] of Object.entries(VARIANTS)) {
  const { ms, MiB, model } = run(mode, (model) => model.addUpdates(named, INTAKE));
  const pageMs = cpuMs(() => mode && activityQueries(() => model).aggregations({ scope: null, limit: 25 }));
  console.log(`  ${name}: ${ms} ms of CPU, ${MiB} MiB${mode ? `; a page of aggregations ${pageMs} ms` : ''}`);
}

/** Every host has more active spells than a timeline holds without a bitmap. */
function feedSpells(model) {
  const pairs = Array.from({ length: MANY_HOSTS / 2 }, (_, index) =>
    flowRecord({ client: { ip: address(10, index) }, server: { ip: address(192, index) } }),
  );
  for (let spell = 0; spell < 34; spell++) {
    for (const record of pairs) record.first = record.last = START + 3 * spell;
    model.addUpdates(pairs, INTAKE);
  }
}
const bare = run(null, feedSpells).MiB;
const { MiB, model } = run(0, feedSpells);
const similarMs = cpuMs(() => activityQueries(() => model).similarHosts({ scope: null, host: '10.0.0.0', limit: 25 }));
console.log(`${MANY_HOSTS} hosts with 34 spells each: timelines take ${MiB - bare} MiB; similar hosts ${similarMs} ms`);
target('the timelines of a full table take under 160 MiB', MiB - bare < 160);
