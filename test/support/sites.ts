import { onTestFailed, onTestFinished } from 'vitest';
import { BatchPublisher } from '../../libs/transport/publisher.js';
import { freePort } from './cli.js';
import { batchOf, flowRecord } from './records.js';
import { startDeployment } from './services.js';
import { until } from './wait.js';

export const freeEndpoint = async () => `tcp://127.0.0.1:${await freePort()}`;

/** One api and one historian for any number of collectors, so that a test sees every level of a hierarchy. */
export async function startCentre() {
  const deployment = await startDeployment(['-F']);
  const { api } = deployment;
  deployment.start('api');
  deployment.start('historian');
  const centre = {
    ...deployment,
    /** A collector whose first interface is called `name`, for the rest of the test. */
    collector(name, endpoints, args = []) {
      const input = `${name}@${[endpoints].flat().join()}`;
      const run = deployment.start('collector', ['-i', input, '--collector-name', name, ...args]);
      onTestFailed(() => console.error(`The collector ${name} said: ${run.stdout}${run.stderr}`));
      onTestFinished(() => run.stop('SIGKILL'));
      return run;
    },
    shown: (name, test = () => true) => api.interfaceWhere((each) => each.name === name && test(each)),
    flows: async (name) => (await api.json(`/api/v1/interfaces/${name}/flows?limit=10000`)).items,
    history: async (name, query = '') =>
      api.json(`/api/v1/history/flows?interface=${(await centre.shown(name)).id}${query}`),
    /** The live and the stored bytes, once neither is below `bytes`. */
    async totals(name, bytes) {
      await centre.shown(name, (each) => each.bytes >= bytes);
      await until(`the history of ${name}`, async () => (await centre.history(name)).bytes >= bytes);
      return { live: (await centre.shown(name)).bytes, stored: (await centre.history(name)).bytes };
    },
  };
  return centre;
}

let ports = 0;

/** A flow of 300 bytes that no other call gives, and that happens now. */
export function uniqueRecord(fields = {}) {
  const now = Math.floor(Date.now() / 1000);
  return flowRecord({ first: now, last: now, client: { port: 32768 + (ports++ % 30000) }, ...fields });
}

/** A probe in the test's own process, which sends what it is told to and keeps count. */
export async function openProbe(endpoint, source = {}, settings = {}) {
  const publisher = await BatchPublisher.open({ endpoint, backlogBytes: 1 << 24, ...settings });
  onTestFinished(() => publisher.close());
  const probe = {
    endpoint,
    publisher,
    bytes: 0,
    send(records = [uniqueRecord()]) {
      const batch = batchOf(records, { source });
      probe.bytes += batch.report.counters.bytes;
      publisher.publish(batch);
    },
    /** Sends until the function that it returns is called. */
    keepSending() {
      const timer = setInterval(() => probe.send(), 50);
      onTestFinished(() => clearInterval(timer));
      return () => clearInterval(timer);
    },
  };
  return probe;
}
