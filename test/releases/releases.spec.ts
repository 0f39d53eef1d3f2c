import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { productVersion } from '../../libs/runtime/install.js';
import { send, withPassword } from '../support/api.js';
import { runWiretop } from '../support/cli.js';
import { freeUdpPort, sendDatagrams } from '../support/exports.js';
import { openStored, readRecord, releases, socketEndpoint, unpack } from './fixture.js';
import { describeCommandLine } from './options.js';
import { ask } from './questions.js';
import { replay } from './wire.js';

it('this version has a fixture (make it with `npm run release:record`)', () => {
  expect(releases()).toContain(productVersion());
});

describe.each(releases())('what release %s left', (release) => {
  const answers = Object.entries(readRecord(release, 'answers.json'));
  const { accounts, token, cookie, netflow } = readRecord(release, 'access.json');
  const wire = readRecord(release, 'wire.json');
  const formats = Object.keys(wire.messages);

  const expectAnswer = (system, path, answer) =>
    expect.poll(() => ask(system, path), { message: path }).toMatchObject(answer);
  const nameFor = async (system, headers) => (await send(system.url, '/api/v1/me', { headers })).json.name;

  async function expectLogins(system) {
    for (const { name, password } of accounts) {
      expect((await withPassword(system.url, name, password)('/api/v1/me')).json.name).toBe(name);
    }
  }

  it('has its commands, flags, variables and defaults still', async () => {
    expect(await describeCommandLine()).toMatchObject(readRecord(release, 'options.json'));
  });

  describe('in its data directory', () => {
    const endpoints = Object.fromEntries(formats.map((format) => [format, socketEndpoint()]));
    let system, port;

    beforeAll(async () => {
      const dataDir = join(unpack(release), 'data');
      port = await freeUdpPort();
      const templatesAt = (port) => join(dataDir, 'exporters', `127.0.0.1-${port}.json`);
      renameSync(templatesAt(netflow.port), templatesAt(port));
      const sources = [`netflow://127.0.0.1:${port}`, ...formats.map((format) => `${format}@${endpoints[format]}`)];
      system = await openStored(
        dataDir,
        sources.flatMap((source) => ['-i', source]),
      );
    });
    afterAll(() => system?.stop());

    it.each(answers)('gives the same answer to %s', (path, answer) => expectAnswer(system, path, answer));

    it('lets its passwords, token and session in', async () => {
      await expectLogins(system);
      expect(await nameFor(system, { authorization: `Bearer ${token}` })).toBe('admin');
      expect(await nameFor(system, { cookie })).toBe(accounts[0].name);
    });

    it("keeps an interface's label", async () => {
      expect(await system.interfaceWhere(({ name }) => name === 'office')).toMatchObject({ label: 'Head office' });
    });

    it("reads a router's records by the saved template", async () => {
      const name = `netflow://127.0.0.1:${port}`;
      await system.interfaceWhere((each) => each.name === name);
      await sendDatagrams(port, [Buffer.from(netflow.datagram, 'base64')]);
      expect((await system.interfaceWhere((each) => each.name === name && each.bytes > 0)).bytes).toBe(netflow.bytes);
    });

    it.each(formats)('takes its messages in the format %s', async (format) => {
      const socket = await replay(endpoints[format], format, wire.messages[format]);
      onTestFinished(() => socket.close());
      await expectAnswer(system, `/api/v1/history/flows?interface=${format}`, wire.totals);
    });
  });

  it('in a backup is restored', async () => {
    const folder = unpack(release);
    const dataDir = join(folder, 'restored');
    expect(await runWiretop(['restore', join(folder, 'backup'), '-s', '-d', dataDir])).toMatchObject({ status: 0 });
    const system = await openStored(dataDir);
    onTestFinished(() => system.stop());
    for (const [path, answer] of answers) await expectAnswer(system, path, answer);
    expect(await nameFor(system, { authorization: `Bearer ${token}` })).toBe('admin');
  });

  it('in a users file brings the accounts back without Redis', async () => {
    const folder = unpack(release);
    const system = await openStored(join(folder, 'empty'), ['-u', join(folder, 'users.conf')]);
    onTestFinished(() => system.stop());
    await expectLogins(system);
  });
});
