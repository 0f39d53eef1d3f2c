import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { runWiretop, scratchDir } from '../support/cli.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { basicAuth, startSystem } from '../support/system.js';

const backup = join(scratchDir(), 'backup');
const send = (method, body) => ({
  method,
  body: JSON.stringify(body),
  headers: { 'content-type': 'application/json' },
});
let original;
let saved;

async function storedState(system) {
  const headers = { authorization: basicAuth('ada', 'pässword of ada') };
  return {
    me: (await system.json('/api/v1/me', { headers })).name,
    preferences: await system.json('/api/v1/preferences'),
    flows: (await system.json('/api/v1/history/flows?interface=0&limit=50', { headers })).items,
  };
}

beforeAll(async () => {
  original = await startSystem(['-i', writeOfficeCapture(20).path, '-F']);
  await original.interfaceWhere(({ done }) => done);
  await original.json(
    '/api/v1/users',
    send('POST', { name: 'ada', password: 'pässword of ada', role: 'unprivileged' }),
  );
  await original.json('/api/v1/preferences', send('PATCH', { flow_max_idle: 77 }));
  saved = await storedState(original);
  writeFileSync(join(original.dataDir, 'damaged.sqlite'), 'not a database');
  const run = await runWiretop(['backup', backup, '-d', original.dataDir]);
  expect(run).toMatchObject({ status: 0, stderr: expect.stringContaining('damaged.sqlite is damaged') });
});

afterAll(() => original.stop());

it('brings back the users, settings and history of a running system', async () => {
  const dataDir = join(scratchDir(), 'data');
  expect(await runWiretop(['restore', backup, '-s', '-d', dataDir])).toMatchObject({ status: 0, stderr: '' });
  const restored = await startSystem(['--demo', '-F'], { dataDir });
  onTestFinished(() => restored.stop());
  expect(saved.flows).toHaveLength(50);
  expect(await storedState(restored)).toEqual(saved);
});

async function expectRefusal(args, pattern) {
  expect(await runWiretop([...args, '-s'])).toMatchObject({ status: 2, stderr: expect.stringMatching(pattern) });
}

it('overwrites neither a backup, a running system nor, unasked, a stopped one', async () => {
  await expectRefusal(['backup', backup, '-d', original.dataDir], /is not empty/);
  await expectRefusal(['restore', backup, '--replace', '-d', original.dataDir], /is running/);
  await original.stop();
  await expectRefusal(['restore', backup, '-d', original.dataDir], /holds data already/);
  expect((await runWiretop(['restore', backup, '--replace', '-s', '-d', original.dataDir])).status).toBe(0);
});

it('refuses a backup that is not whole', async () => {
  rmSync(join(backup, 'data/damaged.sqlite'));
  await expectRefusal(['restore', backup, '-d', scratchDir()], /has \d+ of its \d+ files/);
  await expectRefusal(['restore', scratchDir(), '-d', scratchDir()], /not a finished backup/);
});
