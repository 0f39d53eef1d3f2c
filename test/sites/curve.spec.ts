import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { parseKey } from '../../libs/transport/keys.js';
import { runWiretop, scratchDir } from '../support/cli.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { freeEndpoint, openProbe, startCentre } from '../support/sites.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';

const dir = scratchDir();
const [CENTRE, SITE, OTHER] = ['centre', 'site', 'other'].map((name) => join(dir, `${name}.key`));
const keysOf = (file, collector = CENTRE) => ({ secret: parseKey(file), collector: parseKey(`${collector}.pub`) });
const allowing = (...files) => [
  '--zmq-secret-key',
  CENTRE,
  ...files.flatMap((file) => ['--zmq-allowed-keys', `${file}.pub`]),
];

let centre;
beforeAll(async () => {
  await Promise.all([CENTRE, SITE, OTHER].map((file) => runWiretop(['keygen', file])));
  centre = await startCentre();
});
afterAll(() => centre.stop());

it('writes a secret that only its owner reads, and never replaces or prints it', async () => {
  const before = readFileSync(SITE, 'utf8');
  expect(statSync(SITE).mode & 0o777).toBe(0o600);
  expect(await runWiretop(['keygen', SITE])).toMatchObject({ stderr: expect.stringContaining('--force') });
  expect(readFileSync(SITE, 'utf8')).toBe(before);
  const { stdout } = await runWiretop(['--print-config', ...allowing(SITE)]);
  expect(stdout).toContain(parseKey(`${SITE}.pub`));
  expect(stdout).not.toContain(parseKey(CENTRE));
});

it('refuses a key that would encrypt nothing', async () => {
  const { status, stderr } = await runWiretop([
    'probe',
    '--demo',
    '--zmq',
    await freeEndpoint(),
    '--zmq-secret-key',
    SITE,
  ]);
  expect(status).not.toBe(0);
  expect(stderr).toContain('--zmq-collector-key');
});

it('takes only allowed keys, whichever end listens, and takes a refused probe once it is allowed', async () => {
  const [listening, a, b] = [`${await freeEndpoint()}c`, await freeEndpoint(), await freeEndpoint()];
  const probes = [
    await openProbe(listening, { probe: 'allowed' }, { keys: keysOf(SITE) }),
    await openProbe(a, { probe: 'allowed too' }, { keys: keysOf(SITE) }),
    await openProbe(listening, { probe: 'unknown' }, { keys: keysOf(OTHER) }),
    await openProbe(b, { probe: 'unknown too' }, { keys: keysOf(OTHER) }),
    await openProbe(listening, { probe: 'plain' }),
    await openProbe(listening, { probe: 'for another collector' }, { keys: keysOf(SITE, OTHER) }),
  ];
  for (const probe of probes) probe.send();
  const named = async (bytes) => {
    const { sources } = await centre.shown('sites', (each) => each.bytes >= bytes);
    return sources.flatMap(({ probe }) => probe ?? []).sort();
  };
  const first = centre.collector('sites', [listening, a, b], allowing(SITE));
  await until('the refusal to be logged', () => (first.stdout + first.stderr).includes(parseKey(`${OTHER}.pub`)));
  expect(await named(600)).toEqual(['allowed', 'allowed too']);
  await centre.shown('sites', ({ problems }) => problems.some((problem) => problem.includes('handshake')));
  await first.stop();
  centre.collector('sites', [listening, a, b], allowing(SITE, OTHER));
  expect(await named(1200)).toEqual(['allowed', 'allowed too', 'unknown', 'unknown too']);
});

it('encrypts -I of a whole system, whose own probes stay as they are', async () => {
  const endpoint = `${await freeEndpoint()}c`;
  const capture = writeOfficeCapture(10);
  const keys = ['--zmq-secret-key', SITE, '--zmq-collector-key', `${CENTRE}.pub`];
  centre.collector('above', endpoint, allowing(SITE));
  const system = await startSystem(['-i', capture.path, '-I', endpoint, '--export-format', 'native', ...keys]);
  const shown = await centre.shown('above', ({ done }) => done).finally(() => system.stop());
  expect(shown.bytes).toBe(capture.bytes);
});
