import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { freePort, runWiretop, scratchDir } from '../support/cli.js';
import { startRedis } from '../support/redis.js';

const IS_ROOT = process.getuid() === 0;

async function expectOneLine(args, pattern, options) {
  const defaults = ['-s', '-d', scratchDir(), '-w', `127.0.0.1:${await freePort()}`];
  const { status, stdout, stderr } = await runWiretop([...defaults, ...args], options);
  expect({ status, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    status: 2,
    stdout: '',
    lines: [expect.stringMatching(pattern)],
  });
}

function fileWith(text) {
  const path = join(scratchDir(), 'file.pcap');
  writeFileSync(path, text);
  return path;
}

it.each([
  [['-i', 'missing.pcap'], /missing\.pcap does not exist\. Check the path/],
  [['-i', 'eth99'], /no interface or file named "eth99"\. Choose one of .*lo/],
  [['--demo', '--dump-flow'], /unknown option --dump-flow\. Did you mean --dump-flows\?/],
  [['--demo', '-d', '/proc/wiretop'], /cannot write in the data directory \/proc\/wiretop: .* -d/],
  [['--demo', '-G', '/missing/wiretop.pid'], /cannot write the pid file: .* -G/],
  [['-i', 'tcp://no port'], /cannot connect to tcp:\/\/no port: it is not a ZMQ endpoint/],
])('explains %j in one line', (args, pattern) => expectOneLine(args, pattern));

it('explains a file that is no capture', () => expectOneLine(['-i', fileWith('\0\x01binary'.repeat(9))], /file\.pcap/));

it('explains a data directory under a file', () => {
  return expectOneLine(['--demo', '-d', join(fileWith(''), 'data')], /part of the path is a file/);
});

it('explains a port in use', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  await expectOneLine(['--demo', '-w', `127.0.0.1:${server.address().port}`], /it is in use\. .* with -w/);
});

it('explains a lack of permission to capture', () => {
  const prefix = IS_ROOT ? ['setpriv', '--bounding-set', '-net_raw', '--inh-caps', '-net_raw'] : [];
  return expectOneLine(['-i', 'lo'], /permission.* lo\b/i, { prefix });
});

it("explains a Redis that stalls during a collector's start", async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop('SIGKILL'));
  await redis.client.call('CLIENT', 'PAUSE', 600_000, 'WRITE');
  const { status, stderr } = await runWiretop(['collector', '-s', '-r', redis.path, '-i', 'tcp://127.0.0.1:1']);
  expect([status, stderr]).toEqual([2, 'wiretop: cannot start the collector: Redis is not answering.\n']);
});
