import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { freePort, scratchDir, startWiretop } from '../support/cli.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startRedis } from '../support/redis.js';
import { startSystem } from '../support/system.js';

const PASSWORD = 'p@ss:w/rd';
const HAS_TLS = spawnSync('openssl', ['version']).status === 0 && spawnSync('redis-cli', ['--tls', '-v']).status === 0;

const dir = scratchDir();
const [key, certificate] = ['key.pem', 'certificate.pem'].map((name) => join(dir, name));
const capture = writeOfficeCapture(5);
let redis, port, tlsPort;

function tlsSettings() {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost'.split(' ');
  execFileSync('openssl', [...request, '-keyout', key, '-out', certificate], { stdio: 'pipe' });
  return ['--tls-port', tlsPort, '--tls-key-file', key, '--tls-cert-file', certificate, '--tls-auth-clients', 'no'];
}

beforeAll(async () => {
  [port, tlsPort] = [await freePort(), await freePort()];
  redis = await startRedis({ args: ['--bind', '127.0.0.1', '--port', port, ...(HAS_TLS ? tlsSettings() : [])] });
  // The connection that is open stays signed in.
  await redis.client.config('SET', 'requirepass', PASSWORD);
});
afterAll(() => redis?.stop());

/** Runs a file through every service, and gives the databases that hold keys afterwards. */
async function databasesUsedWith(address, env) {
  await redis.client.flushall();
  const system = await startSystem(['-i', capture.path, '-F', '-r', address], { env });
  onTestFinished(() => system.stop());
  const { id } = await system.interfaceWhere(({ done, bytes }) => done && bytes === capture.bytes);
  await expect.poll(async () => (await system.json(`/api/v1/history/flows?interface=${id}`)).total).toBeGreaterThan(0);
  expect(existsSync(system.redisSocket)).toBe(false);
  await system.stop();
  expect(system.stdout + system.stderr).not.toMatch(/ss:w|ss%3Aw/);
  return (await redis.client.info('keyspace')).match(/^db\d+/gm);
}

async function expectComplaint(address, pattern) {
  const collector = startWiretop(['collector', '-s', '-i', `ipc://${dir}/none`, '-r', address]);
  onTestFinished(() => collector.stop());
  await expect.poll(() => collector.stderr).toMatch(pattern);
}

it('-r takes a password and a database', async () => {
  expect(await databasesUsedWith(`127.0.0.1:${port}:${PASSWORD}@3`)).toEqual(['db3']);
});

it('-r says that a password is wrong', () => expectComplaint(`127.0.0.1:${port}:guess`, /password/i));

describe.skipIf(!HAS_TLS)('-r with a rediss:// URL', () => {
  const url = () => `rediss://default:${encodeURIComponent(PASSWORD)}@localhost:${tlsPort}/5`;

  it('serves every service over TLS', async () => {
    expect(await databasesUsedWith(url(), { NODE_EXTRA_CA_CERTS: certificate })).toEqual(['db5']);
  });

  it('refuses a certificate that it does not trust, and says so', () => expectComplaint(url(), /certificate/));
});
