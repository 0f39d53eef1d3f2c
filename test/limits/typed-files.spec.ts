import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFailed, onTestFinished } from 'vitest';
import { runWiretop, scratchDir, WIRETOP } from '../support/cli.js';
import { pcapFile } from '../support/frames.js';
import { CAN_CAP, CAPPED, fileOf, MIB, PAST_CAP } from '../support/memory-cap.js';
import { startDeployment } from '../support/services.js';
import { until } from '../support/wait.js';

const MAX_FILE = 64 * MIB;

const configuration = (path) => [path, '--print-config'];

describe.skipIf(!CAN_CAP)('a typed file, under the cap', () => {
  it.each([
    ['configuration file', 64, configuration],
    ['protocol file', 64, (path) => ['read', fileOf(pcapFile([])), '-p', path]],
    ['users file', 4, (path) => ['api', '-s', '-d', scratchDir(), '-r', `${scratchDir()}/none`, '-u', path]],
  ])('is refused as a %s past %i MiB', async (what, limit, argumentsFor) => {
    const { status, stderr } = await runWiretop(argumentsFor(fileOf('# start\n', PAST_CAP)), CAPPED);
    expect(stderr).toMatch(new RegExp(`${what} \\S+: it is larger than ${limit} MiB`));
    expect(status).toBe(2);
  });

  it('is refused if it is a pipe that never ends', async () => {
    const command = [...CAPPED.prefix, process.execPath, WIRETOP, ...configuration('/dev/stdin')];
    const child = spawn('sh', ['-c', 'yes | "$@"', 'sh', ...command], { env: { ...process.env, ...CAPPED.env } });
    expect(await text(child.stderr)).toContain('it is larger than 64 MiB');
  });

  it('may be 64 MiB of empty lines and one option', async () => {
    const content = Buffer.alloc(MAX_FILE, '\n');
    content.write('--site=last', MAX_FILE - 11);
    const { stdout } = await runWiretop(configuration(fileOf(content)), CAPPED);
    expect(JSON.parse(stdout).site).toBe('last');
  });

  it.each([
    ['millions of them', () => Buffer.alloc(MAX_FILE, 'a\n'), ':1: expected an option'],
    ['a long one', () => Buffer.alloc(MAX_FILE, '--unknown'), ':1: unknown option --unknown'],
  ])('gets a short message for bad lines, also %s', async (_, content, message) => {
    const { status, stderr } = await runWiretop(configuration(fileOf(content())), CAPPED);
    expect([status, stderr.length < 500, stderr]).toEqual([2, true, expect.stringContaining(message)]);
  });

  it('is passed over as a blocklist past 64 MiB, as is a line past 1 MiB', async () => {
    const repeated = (text, mebibytes) => Array(mebibytes).fill(gzipSync(Buffer.alloc(MIB, text)));
    const lists = {
      large: repeated('192.0.2.1\n', PAST_CAP / MIB),
      line: [gzipSync('192.0.2.1\n'), ...repeated('a ', 2)],
    };
    const server = createServer(({ url }, response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(Buffer.concat(lists[url.slice(1)])),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const deployment = await startDeployment();
    onTestFinished(() => deployment.stop());
    const args = Object.keys(lists).map((name) => `--blocklist=http://127.0.0.1:${server.address().port}/${name}`);
    const collector = deployment.start('collector', ['-i', deployment.endpoint(), ...args], CAPPED);
    onTestFailed(() => console.error(collector.stderr));
    deployment.start('api');

    const shown = await until('the lists', async () => {
      const { lists } = await deployment.api.json('/api/v1/interfaces/0/reputation');
      return lists.every(({ loaded, failing }) => loaded || failing) && lists;
    });
    expect(shown).toMatchObject([
      { addresses: 0, failing: true },
      { addresses: 1, badLines: 1 },
    ]);
    await expect.poll(() => collector.stderr).toMatch(/cannot fetch the blocklist .* it is larger than 64 MiB/);
    await expect.poll(() => collector.stderr).toContain(':2: the line is longer than 1 MiB');
  });
});
