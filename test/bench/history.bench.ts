// A generated day through a real Redis and a real historian, beside a bare insert loop and full scans of the same files.
// BENCH_FLOWS sets the size of the day.
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Logger } from '@nestjs/common';
import Database from 'better-sqlite3';
import { HISTORIAN } from '../../libs/contracts/traffic-queries.js';
import { MAX_BATCH_RECORDS } from '../../libs/flow/batch.js';
import { PERIOD_SECONDS } from '../../libs/flow/record.js';
import { HistoryStream } from '../../libs/redis/history-stream.js';
import { RpcClient } from '../../libs/rpc/rpc-client.js';
import { periodFiles } from '../../services/historian/src/store/layout.js';
import { readFile } from '../../services/historian/src/store/period-reader.js';
import { emptyFile } from '../../services/historian/src/store/schema.js';
import { scratchDir, startWiretop } from '../support/cli.js';
import { appendBatch, encodeSlices } from '../support/history.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/wait.js';
import { flowsOfPeriod, localHost } from './support/flow-day.js';
import { cpuSeconds, peakMebibytes, target } from './support/measure.js';

const FULL_SIZE = 10_000_000;
const DAY = 1_700_006_400;
const PERIODS = 288;
const PERIODS_PER_WAVE = 12;
const PER_PERIOD = Math.ceil(Number(process.argv[2] ?? process.env.BENCH_FLOWS ?? FULL_SIZE) / PERIODS);
const FLOWS = PER_PERIOD * PERIODS;
const TABLES = ['names', 'details', 'labels', 'networks', 'hosts', 'slices', 'totals'];
const ONE_HOST = localHost(100);

Logger.overrideLogger(false);
const dataDir = scratchDir();
const redis = await startRedis({ dir: dataDir });
const historian = startWiretop(['historian', '-s', '-F', '-d', dataDir, '-r', redis.path]);
const rpc = new RpcClient(redis.address, redis.client);
const ask = (method, query) =>
  rpc.remote(HISTORIAN)(method, { interface: 0, scope: null, ...query }, { limitMs: 600_000 });

/** Adds the time that `work` takes, and the CPU time of `pid` meanwhile, to `clock`. */
async function timed(pid, work, clock = { seconds: 0, cpu: 0 }) {
  const [started, cpuBefore] = [performance.now(), cpuSeconds(pid)];
  clock.result = await work();
  clock.seconds += (performance.now() - started) / 1000;
  clock.cpu += cpuSeconds(pid) - cpuBefore;
  return clock;
}

function encodePeriod(start) {
  const flows = flowsOfPeriod(start, PER_PERIOD);
  const bodies = [];
  while (flows.length > 0) bodies.push(encodeSlices(flows.splice(0, MAX_BATCH_RECORDS)));
  return bodies;
}

/** The rows that the historian wrote, ready-made, into a new file in one transaction. */
async function insertBare({ path, period }, clock) {
  const tables = readFile(path, (db) =>
    TABLES.map((table) => [table, db.prepare(`SELECT * FROM ${table}`).raw().all()]),
  );
  const copy = join(dataDir, 'bare.sqlite');
  writeFileSync(copy, emptyFile({ period, interface: '', local_networks: '[]' }, false));
  const insertAll = () => {
    const db = new Database(copy);
    db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; BEGIN');
    for (const [table, rows] of tables) {
      const insert = db.prepare(`INSERT INTO ${table} VALUES (${rows[0].map(() => '?').join()})`);
      for (const row of rows) insert.run(...row);
    }
    db.exec('COMMIT').close();
  };
  await timed(process.pid, insertAll, clock);
  rmSync(copy);
}

/** The two take turns by the hour, so that both meet the same load on the machine. */
async function writeDay() {
  const stream = new HistoryStream(redis.client);
  const [ours, bare] = [0, 1].map(() => ({ seconds: 0, cpu: 0 }));
  for (let from = DAY; from < DAY + PERIODS * PERIOD_SECONDS; from += PERIODS_PER_WAVE * PERIOD_SECONDS) {
    const bodies = Array.from({ length: PERIODS_PER_WAVE }, (_, at) => encodePeriod(from + at * PERIOD_SECONDS)).flat();
    const store = async () => {
      for (const body of bodies) await appendBatch(stream, body);
      await until('the historian', async () => !(await stream.newestId()), 600_000);
    };
    await timed(historian.child.pid, store, ours);
    for (const file of periodFiles(dataDir, 0, { from })) await insertBare(file, bare);
  }
  const rate = ({ seconds, cpu }) =>
    `${Math.round(FLOWS / seconds)} flows/s (${Math.round(FLOWS / cpu)} per CPU second)`;
  console.log(`historian ${rate(ours)}; bare loop ${rate(bare)}`);
  return bare.seconds / ours.seconds;
}

const scan = (sql, ...values) =>
  [...periodFiles(dataDir, 0)].flatMap(({ path }) =>
    readFile(path, (db) =>
      db
        .prepare(sql)
        .raw()
        .all(...values),
    ),
  );

function scanOneHost() {
  return scan('SELECT bytes FROM flows WHERE cli_ip = ? OR srv_ip = ?', ONE_HOST, ONE_HOST).reduce(
    (sum, [bytes]) => sum + bytes,
    0,
  );
}

function scanTopHosts() {
  const totals = new Map();
  const ends = 'SELECT cli_ip AS ip, bytes FROM flows UNION ALL SELECT srv_ip, bytes FROM flows';
  for (const [ip, bytes] of scan(`SELECT ip, sum(bytes) FROM (${ends}) GROUP BY ip`)) {
    totals.set(ip, (totals.get(ip) ?? 0) + bytes);
  }
  return [...totals].sort((a, b) => b[1] - a[1]).slice(0, 10);
}

const took = ({ seconds, cpu }) => `${seconds.toFixed(2)} s (${cpu.toFixed(2)} s CPU)`;

/** The best of three, since the first also starts a worker. */
async function speedUp(name, search, fullScan) {
  const runs = [];
  while (runs.length < 3) runs.push(await timed(historian.child.pid, search));
  const [ours] = runs.toSorted((a, b) => a.seconds - b.seconds);
  const scanned = await timed(process.pid, fullScan);
  console.log(`${name}: ${took(ours)}; full scan ${took(scanned)}`);
  target(`${name}: the same answer as the scan`, JSON.stringify(runs[0].result) === JSON.stringify(scanned.result));
  return scanned.seconds / ours.seconds;
}

/** Opening 288 files costs the same for a small day, so only a full one is held to the targets. */
const judge = (text, isMet) => (FLOWS >= FULL_SIZE ? target(text, isMet) : console.log(`       ${text}`));

try {
  await until('the historian', () => ask('historyExtent'));
  console.log(`${FLOWS} flows in ${PERIODS} files`);
  const share = await writeDay();
  judge(`writes at ${share.toFixed(2)} of the bare loop's speed (at least 0.5)`, share >= 0.5);
  console.log(`peak while writing: ${peakMebibytes(historian.child.pid).toFixed(0)} MiB`);
  const oneHost = async () => (await ask('historyFlows', { filter: `host ${ONE_HOST}` })).bytes;
  const topHosts = async () => (await ask('historyHosts')).items.map(({ ip, bytes }) => [ip, bytes]);
  for (const [name, ...ways] of [
    ['one host', oneHost, scanOneHost],
    ['top ten hosts', topHosts, scanTopHosts],
  ]) {
    const times = await speedUp(name, ...ways);
    judge(`${name}: ${times.toFixed(1)} times as fast (at least 10)`, times >= 10);
  }
  const all = await timed(historian.child.pid, () => ask('historyFlows'));
  const groups = await timed(historian.child.pid, () => ask('historyGroups', { by: ['app'], points: 288 }));
  console.log(`the 100 largest flows: ${took(all)}; applications with series: ${took(groups)}`);
  target(`${all.result.total} flows are stored`, all.result.total === FLOWS);
  const peak = peakMebibytes(historian.child.pid);
  target(`peak of ${peak.toFixed(0)} MiB (at most 400)`, peak <= 400);
  await historian.stop();
  const perFlow = [...periodFiles(dataDir, 0)].reduce((sum, { path }) => sum + statSync(path).size, 0) / FLOWS;
  judge(`${perFlow.toFixed(0)} bytes a flow (at most 150)`, perFlow <= 150);
} finally {
  rpc.close();
  await historian.stop();
  await redis.stop();
  process.stderr.write(historian.stderr);
  rmSync(dataDir, { recursive: true });
}
