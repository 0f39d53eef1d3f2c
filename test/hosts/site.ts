import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { BatchPublisher } from '../../libs/transport/publisher.js';
import { withPassword } from '../support/api.js';
import { scratchDir } from '../support/cli.js';
import { batchOf, flowRecord } from '../support/records.js';
import { startDeployment } from '../support/services.js';
import { until } from '../support/wait.js';

export function scratchFile(name, content) {
  const path = join(scratchDir(), name);
  writeFileSync(path, content);
  return path;
}

/** A record of now between two addresses. */
export function talk(client, server, fields = {}) {
  const now = Date.now() / 1000;
  const side = (given) => (typeof given === 'string' ? { ip: given } : given);
  return flowRecord({ first: now, last: now, ...fields, client: side(client), server: side(server) });
}

/** A Redis and an api that serve a file's tests, each of which starts its own collector. */
export async function startSite(common = []) {
  const deployment = await startDeployment(common);
  deployment.start('api');
  await until('the api', async () => (await deployment.api.fetch('/api/v1/interfaces')).ok);
  const request = withPassword(deployment.api.url);

  /** A probe that sends what the test gives it, to an interface of this name. */
  async function probe(name, source = {}) {
    const endpoint = deployment.endpoint(name);
    const publisher = await BatchPublisher.open({ endpoint, backlogBytes: 1 << 26 });
    let isOpen = true;
    const close = () => isOpen && !(isOpen = false) && publisher.close();
    onTestFinished(close);
    const get = async (path) => (await request(`/api/v1/interfaces/${name}${path}`)).json;
    return {
      input: ['-i', `${name}@${endpoint}`],
      close,
      get,
      host: (ip) => get(`/hosts/${ip}`),
      async send(records, report = {}) {
        publisher.publish(batchOf(records, { source, ...report }));
        await publisher.drain(60_000);
        await until('the interface', async () => (await get('')).name);
      },
    };
  }

  function collector(args) {
    const run = deployment.start('collector', ['--collector-name', 'collector', ...args]);
    onTestFinished(() => run.stop());
    return run;
  }

  return { ...deployment, request, probe, collector };
}
