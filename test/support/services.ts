import { join } from 'node:path';
import { freePort, scratchDir, startWiretop } from './cli.js';
import { startRedis } from './redis.js';
import { ADMIN_PASSWORD, apiClient } from './system.js';

/** A Redis and a data directory for services that a test starts one by one, as containers would be. */
export async function startDeployment(common = []) {
  const [dir, port] = [scratchDir(), await freePort()];
  const env = { WIRETOP_ADMIN_PASSWORD: ADMIN_PASSWORD, WIRETOP_DNS_MODE: '2' };
  const runs = [];
  const deployment = {
    redis: await startRedis(),
    dataDir: join(dir, 'data'),
    api: apiClient(`http://127.0.0.1:${port}`),
    endpoint: (name = 'probe') => `ipc://${join(dir, `${name}.sock`)}`,
    start(service, args = [], options = {}) {
      const shared = [
        '-s',
        '-r',
        deployment.redis.path,
        '-d',
        deployment.dataDir,
        '-w',
        `127.0.0.1:${port}`,
        ...common,
      ];
      runs.push(startWiretop([service, ...shared, ...args], { ...options, env: { ...env, ...options.env } }));
      return runs.at(-1);
    },
    async stop() {
      await Promise.all(runs.map((run) => run.stop('SIGKILL')));
      await deployment.redis.stop('SIGKILL');
    },
  };
  return deployment;
}
