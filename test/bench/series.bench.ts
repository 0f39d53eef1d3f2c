// What time series cost the historian, in CPU time, beside a bare insert loop that stores as many points.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { prepareForWriting, seriesPath } from '../../services/historian/src/series/store/schema.js';
import { batchOf } from '../support/records.js';
import { exchange, seriesRig } from '../support/series.js';
import { target } from './support/measure.js';

const FLOWS = 100_000;
const HOSTS = 5000;
const APPLICATIONS_PER_HOST = 8;
const PERIODS = 12;
const START = 1_700_006_400;

async function cpuMs(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return Math.round((user + system) / 1000);
}

function entriesOf(rig, time) {
  const records = Array.from({ length: FLOWS }, (_, index) => {
    const host = (index * 7919) % HOSTS;
    const l7 = `App${(host + (Math.floor(index / HOSTS) % APPLICATIONS_PER_HOST)) % 200}`;
    return exchange(time, `10.0.${host >> 8}.${host & 255}`, 1000 + index, 50_000 + index, { l7 });
  });
  const entries = [];
  for (let at = 0; at < FLOWS; at += 4096) {
    entries.push(rig.entry(batchOf(records.slice(at, at + 4096), { source: { type: 'file' } })));
  }
  return entries;
}

function insertBare(path, points) {
  const db = new Sqlite(path);
  prepareForWriting(db);
  const insert = db.prepare('INSERT INTO points VALUES (300, 4, ?, ?, 51000, 3, 1000, 50000)');
  db.transaction(() => {
    for (let series = 0; series < points; series++) insert.run(START, series);
  })();
  db.close();
}

const dataDir = mkdtempSync(join(tmpdir(), 'wiretop-series-'));
try {
  const rig = seriesRig({ dataDir, maxHosts: 10_000 });
  const costs = [];
  let points = 0;
  for (let period = 0; period < PERIODS; period++) {
    const entries = entriesOf(rig, START + 300 * period);
    globalThis.gc();
    costs.push(await cpuMs(() => rig.commit(...entries)));
    points ||= rig.count('points');
  }
  const [first, ...later] = costs;
  const median = later.sort((a, b) => a - b)[later.length >> 1];
  const bare = await cpuMs(() => insertBare(join(dataDir, 'bare.sqlite'), points));
  console.log(`${FLOWS} flows of ${HOSTS} local hosts in each of ${PERIODS} periods: ${rig.count('series')} series`);
  console.log(`  first period ${first} ms, later ones ${median} ms; a bare insert of its ${points} points ${bare} ms`);
  const stored = rig.count('points');
  rig.store.rollback();
  console.log(`  ${(statSync(seriesPath(dataDir, 0)).size / stored).toFixed(0)} bytes a point`);
  console.log(`  one host's chart ${await cpuMs(() => rig.ask('series', { host: '10.0.1.1' }))} ms`);
  console.log(`  the top hosts' chart ${await cpuMs(() => rig.ask('seriesTop', { by: 'host' }))} ms`);
  console.log(`  a page of usage ${await cpuMs(() => rig.ask('seriesUsage', { by: 'host', period: 'month' }))} ms`);
  target(`${first} ms of CPU for the first period (under 1000)`, first < 1000);
} finally {
  rmSync(dataDir, { recursive: true });
}
