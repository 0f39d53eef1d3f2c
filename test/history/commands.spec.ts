import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { runWiretop, scratchDir } from '../support/cli.js';
import { slice, START, testHistory } from '../support/history.js';
import { seriesRig } from '../support/series.js';

describe('wiretop query', () => {
  const { dataDir, write } = testHistory();
  write([slice({ host: '=cmd|\u001b[2J' }), slice({ first: START + 600, l7: 'SSH', server: { bytes: 5000 } })]);
  const query = (...args) => runWiretop(['query', '-d', dataDir, ...args]);

  it('prints a table, largest first, without control characters', async () => {
    const { stdout } = await query('host', '10.0.0.1');
    expect(stdout).toMatch(/5100 +SSH\n.*1100 +TLS +=cmd.*\n\n2 of 2 rows; 6200 bytes in all\n$/);
    expect(stdout).not.toContain('\u001b');
  });

  it('exports a range as CSV that holds no formula, and says where history starts', async () => {
    const { stdout, stderr } = await query('--format', 'csv', '--from', '2023-01-01', '--to', '2023-11-14T23:20+01:00');
    expect(stdout.trim().split('\r\n')).toEqual([
      expect.stringMatching(/^first,last,/),
      expect.stringContaining(",'=cmd"),
    ]);
    expect(stderr).toContain('history starts at 2023-11-14T22:15:00');
  });

  it('groups', async () => {
    const { items, other } = JSON.parse((await query('--group-by', 'app', '--limit', 1, '--format', 'json')).stdout);
    expect([items[0].keys, items[0].bytes, other.bytes]).toEqual([['SSH'], 5100, 1100]);
  });

  it.each([
    [['tcp and port x'], /column 14/],
    [['-i', 'eth9'], /"eth9" has no history.*0 \(eth0\)/],
  ])('refuses %j in one line', async (args, message) => {
    expect(await query(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

it('imports the files of ntopng 1.2 once, and names what it skips', async () => {
  const [source, dataDir] = [scratchDir(), join(scratchDir(), 'data')];
  const path = join(source, '3/flows/2015/04/01/12/05.sqlite');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(join(dirname(path), '10.sqlite'), 'junk'.repeat(1000));
  const db = new Database(path);
  db.exec(`CREATE TABLE flows (ID INTEGER PRIMARY KEY AUTOINCREMENT, vlan_id number, cli_ip string, cli_port number,
    srv_ip string, srv_port number, proto number, bytes number, first_seen number, last_seen number, duration number, json string)`);
  const insert = db.prepare("INSERT INTO flows VALUES (NULL, 0, ?, 40000, '192.0.2.1', 80, 6, ?, ?, ?, 1, ?)");
  const noon = Date.UTC(2015, 3, 1, 10) / 1000;
  // A later row of a long flow, with a running total and a latency over key 21.
  insert.run(
    '10.0.0.1',
    99_999,
    noon - 900,
    noon + 310,
    JSON.stringify({ 1: 10, 23: 90, 22: noon + 301, 21: 0.4, 57590: 7 }),
  );
  insert.run('10.0.0.2', 7, 0, 0, JSON.stringify({ IN_BYTES: 3, OUT_BYTES: 4, L7_PROTO_NAME: 'SSH' }));
  insert.run('10.0.0.3', 50, noon, noon, '{broken');
  insert.run('nowhere', 1, noon, noon, '{}');
  db.close();

  const run = () => runWiretop(['import', source, '-s', '-d', dataDir, '--time-zone', 'Europe/Rome']);
  const { status, stdout, stderr } = await run();
  expect(stdout).toContain('imported 3 flows and 157 bytes from 1 files');
  expect(stderr).toMatch(/skipped row 4 .*not an address\n.*skipped .*10\.sqlite/);
  expect(status).toBe(1);
  expect((await run()).stdout).toContain('3 flows were there already');
  const flows = JSON.parse((await runWiretop(['query', '-d', dataDir, '-i', 'ntopng-3', '--format', 'json'])).stdout);
  expect(flows.map(({ first, last, bytes, l7 }) => [first - noon, last - noon, bytes, l7])).toEqual([
    [0, 0, 50, 'Unknown'],
    [301, 310, 100, 'HTTP'],
    [300, 300, 7, 'SSH'],
  ]);
  const { ask } = seriesRig({ dataDir });
  expect(await ask('series')).toMatchObject({ step: 300, total: { bytes: 157 } });
  const usage = await ask('seriesUsage', { by: 'host', period: 'day' });
  expect(usage.items.map(({ key, bytes }) => `${key} ${bytes}`)).toEqual(['10.0.0.1 100', '10.0.0.3 50', '10.0.0.2 7']);
});
