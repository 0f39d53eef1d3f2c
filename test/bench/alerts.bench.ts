// What the alert checks add to the collector's intake, in CPU time, beside the same records without them.
import { defaultCheckLimits } from '../../libs/alerts/kinds.js';
import { RecordKind, TcpFlag } from '../../libs/flow/record.js';
import { PackagedGeo } from '../../libs/geo/geo.js';
import { defaultOptions } from '../../libs/options/options.js';
import { defaultPreferences } from '../../libs/redis/preferences.js';
import { InterfaceWatch } from '../../services/collector/src/alerts/interface-watch.js';
import { LiveInterface } from '../../services/collector/src/interfaces/live-interface.js';
import { batchOf, flowRecord } from '../support/records.js';
import { target } from './support/measure.js';

const FLOWS = 100_000;
const [CLIENTS, SERVERS] = [5000, 20_000];
const START = 1_700_006_400;
const RUNS = 5;
const FEED = { probe: null, site: null };

const RULE = { origin: 'wiretop', name: null, interface: null, host: null, group: null, level: 'warning' };
const RULES = Array.from({ length: 10 }, (_, at) => ({
  ...RULE,
  ...{ id: `rule${at}`, filter: `client local and port ${440 + at}`, eachHost: true },
  ...{ period: 'hour', metric: 'bytes', operator: 'gt', value: 1e9 },
}));

function batchesOf(tcpFlags) {
  const address = (first, number) => `${first}.0.${number >> 8}.${number & 255}`;
  const records = Array.from({ length: FLOWS }, (_, at) =>
    flowRecord({
      kind: RecordKind.UPDATE,
      first: START + (at % 59),
      last: START + 59,
      client: { ip: address(10, at % CLIENTS), port: 1024 + Math.floor(at / CLIENTS), tcpFlags },
      server: { ip: address(11, (at * 7919 + Math.floor(at / SERVERS)) % SERVERS) },
    }),
  );
  return [batchOf(records, { source: { type: 'file' }, done: true })];
}

/** Null `rules` leaves the checks out. */
function newInterface(rules) {
  const source = { name: 'load', endpoints: ['ipc://probe'] };
  const live = new LiveInterface(0, source, defaultOptions(), new PackagedGeo());
  if (rules)
    new InterfaceWatch(live).configure({ rules, mutes: [], limits: defaultCheckLimits() }, defaultPreferences());
  return live;
}

/** The least of several runs. */
function intakeMs(batches, rules) {
  const times = Array.from({ length: RUNS }, () => {
    const live = newInterface(rules);
    globalThis.gc();
    const before = process.cpuUsage();
    for (const batch of batches) live.add(batch, FEED, 0);
    const { user, system } = process.cpuUsage(before);
    return Math.round((user + system) / 1000);
  });
  return Math.min(...times);
}

function keptMiB(batches, rules) {
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  const before = heap();
  const live = newInterface(rules);
  for (const batch of batches) live.add(batch, FEED, 0);
  const size = heap() - before;
  // Keeps the interface alive until it has been measured.
  live.summary();
  return size / 2 ** 20;
}

const [connections, unanswered] = [batchesOf(TcpFlag.SYN | TcpFlag.ACK), batchesOf(TcpFlag.SYN)];
const bare = intakeMs(connections, null);
const checked = intakeMs(connections, []);
console.log(`${FLOWS} new flows of ${CLIENTS + SERVERS} hosts: ${bare} ms without checks, ${checked} ms with them`);
console.log(`  with ${RULES.length} filter rules ${intakeMs(connections, RULES)} ms`);
console.log(`  if no handshake is finished ${intakeMs(unanswered, [])} ms`);
const kept = (batches) => Math.round(keptMiB(batches, []) - keptMiB(batches, null));
console.log(`  the checks keep ${kept(connections)} MiB, or ${kept(unanswered)} MiB if no handshake is finished`);
target(`the checks add ${Math.round((100 * (checked - bare)) / bare)}% to intake (under 50%)`, checked < 1.5 * bare);
