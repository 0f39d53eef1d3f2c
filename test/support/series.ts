import { periodStart } from '../../libs/flow/record.js';
import { answer } from '../../services/historian/src/series/read/answer.js';
import { Retention } from '../../services/historian/src/series/store/retention.js';
import { SeriesStore } from '../../services/historian/src/series/store/series-store.js';
import { splitByPeriod } from '../../services/historian/src/store/split.js';
import { scratchDir } from './cli.js';
import { batchOf, flowRecord } from './records.js';

const LOCAL_NETWORKS = [
  { cidr: '10.0.0.0/16', name: 'office' },
  { cidr: '10.1.0.0/16', name: 'guests' },
];

/** A flow at `time` in which `ip` sends and receives these bytes. */
export function exchange(time, ip, sent, received, fields = {}) {
  return flowRecord({ first: time, last: time, client: { ip, bytes: sent }, server: { bytes: received }, ...fields });
}

/** A store in a scratch folder, with a wall clock (`now`) that the test sets. */
export function seriesRig({ maxHosts = 1000, dataDir = scratchDir() } = {}) {
  let entries = 0;
  const header = () => ({ id: `${++entries}-0`, interfaceId: 0, interfaceName: 'eth0', localNetworks: LOCAL_NETWORKS });
  const rig = {
    dataDir,
    now: 1_800_000_000,
    store: new SeriesStore({ dataDir, maxHosts, now: () => rig.now }),
    entry: (batch) => ({ ...header(), kind: 'batch', batch, slices: splitByPeriod(batch.records) }),
    talkersEntry: (minute, hosts) => ({ ...header(), kind: 'talkers', talkers: { minute, hosts } }),
    commit(...accepted) {
      for (const entry of accepted) rig.store.accept(entry);
      rig.store.commit();
    },
    /** Stores records as a capture file gives them. */
    file(records) {
      const seconds = records.map(({ first, client, server }) => [
        Math.floor(first),
        client.packets + server.packets,
        client.bytes + server.bytes,
      ]);
      rig.commit(rig.entry(batchOf(records, { source: { type: 'file' }, seconds })));
    },
    import(id, records) {
      rig.store.import({ ...header(), id, slices: splitByPeriod(records) });
      rig.store.commit();
    },
    /** A live probe that sees 10.0.0.1 receive `rate` bytes in each second, and slices at each period's end. */
    live(from, to, rate) {
      for (let second = from; second < to; second++) {
        const first = Math.max(from, periodStart(second));
        const slice = exchange(first, '10.0.0.1', 0, rate * (second + 1 - first), { last: second });
        const endsPeriod = (second + 1) % 300 === 0 && rate > 0;
        const report = { time: second + 0.9, seconds: rate > 0 ? [[second, 1, rate]] : [] };
        rig.store.accept(rig.entry(batchOf(endsPeriod ? [slice] : [], report)));
      }
      rig.store.commit();
    },
    ask(method, query = {}) {
      const context = { dataDir, labels: new Map(), zone: 'UTC', now: rig.now };
      return answer({ ...context, method, query: { interface: 0, scope: null, ...query } }, async () => {});
    },
    retain: (keptDays = 366, maxBytes = 0) =>
      new Retention(rig.store, 0, { keptDays, maxBytes }, new AbortController().signal).apply(),
    count: (table) => rig.store.use(0, ({ db }) => db.prepare(`SELECT count(*) FROM ${table}`).pluck().get()),
  };
  return rig;
}
