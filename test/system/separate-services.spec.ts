import { expect, it, onTestFinished } from 'vitest';
import { freePort } from '../support/cli.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startDeployment } from '../support/services.js';
import { until } from '../support/wait.js';

const capture = writeOfficeCapture(90);

it.each([
  ['probe', 'collector', 'historian'],
  ['historian', 'collector', 'probe'],
])('loses nothing of a file when %s, %s and %s start in that order', async (...order) => {
  const deployment = await startDeployment(['-F']);
  onTestFinished(deployment.stop);
  const { api, endpoint } = deployment;
  const args = { probe: ['-i', capture.path, '--zmq', endpoint()], collector: ['-i', endpoint()], historian: [] };
  deployment.start('api');
  for (const service of order) {
    const status = `127.0.0.1:${await freePort()}`;
    deployment.start(service, [...args[service], '--status-port', status]);
    await until(`the ${service}`, async () => (await fetch(`http://${status}/readyz`)).ok);
    expect(await (await fetch(`http://${status}/metrics`)).text()).toContain(`wiretop_${service}_`);
  }

  const shown = await api.interfaceWhere(({ done }) => done);
  expect(shown).toMatchObject({ name: 'office.pcap', type: 'file', packets: capture.packets, bytes: capture.bytes });
  const path = `/api/v1/interfaces/${shown.id}`;
  const inFlows = capture.bytes - (await api.json(path)).other.bytes;
  const { items } = await api.json(`${path}/flows?limit=10000`);
  expect(items.reduce((sum, flow) => sum + flow.bytes, 0)).toBe(inFlows);
  expect((await api.json(`/api/v1/history/flows?interface=${shown.id}`)).bytes).toBe(inFlows);
});
