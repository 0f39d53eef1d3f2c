import { join } from 'node:path';
import { freePort, scratchDir, startWiretop } from './cli.js';
import { until } from './wait.js';

export const ADMIN_PASSWORD = 'correct horse battery staple';

export const basicAuth = (user, password) => `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;

/** Requests to an api as admin, unless `headers` says otherwise. */
export function apiClient(url) {
  const client = {
    url,
    fetch: (path, { headers, ...init } = {}) =>
      fetch(url + path, { ...init, headers: { authorization: basicAuth('admin', ADMIN_PASSWORD), ...headers } }),
    async json(path, init) {
      const response = await client.fetch(path, init);
      if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
      return response.json();
    },
    /** The first interface for which `test` holds, once there is one. */
    interfaceWhere: (test) => until('an interface', async () => (await client.json('/api/v1/interfaces')).find(test)),
  };
  return client;
}

/**
 * Runs the whole system on loopback and waits until it serves. It keeps its account (-s), so that it can read a
 * checkout in a private folder, and looks up no names.
 */
export async function startSystem(args, { dataDir = join(scratchDir(), 'data'), env, ...options } = {}) {
  const port = await freePort();
  const run = startWiretop(['-s', '-d', dataDir, '-w', `127.0.0.1:${port}`, ...args], {
    env: { WIRETOP_ADMIN_PASSWORD: ADMIN_PASSWORD, WIRETOP_DNS_MODE: '2', ...env },
    ...options,
  });
  const client = apiClient(`http://127.0.0.1:${port}`);
  await until('wiretop to serve', () => run.child.exitCode !== null || run.stdout.includes(`:${port}`)).catch(() =>
    run.stop(),
  );
  if (run.child.exitCode !== null) throw new Error(`wiretop did not start: ${run.stderr}`);
  return Object.assign(run, client, { dataDir, port, redisSocket: join(dataDir, 'redis', 'redis.sock') });
}
