import { afterAll, beforeAll, expect, it } from 'vitest';
import { AlertStore } from '../../libs/alerts/alert-store.js';
import { scriptAlert } from '../../libs/alerts/own-alerts.js';
import { AlertSettings } from '../../libs/alerts/settings-store.js';
import { InterfaceRegistry } from '../../libs/redis/interface-registry.js';
import { Orphans } from '../../services/api/src/alerts/orphans.js';
import { startWebhook } from '../support/alerts.js';
import { scratchDir } from '../support/cli.js';
import { startDeployment } from '../support/services.js';
import { until } from '../support/wait.js';

let deployment, webhook;
beforeAll(async () => {
  [deployment, webhook] = await Promise.all([
    startDeployment(['--syslog-socket', `${scratchDir()}/none`]),
    startWebhook(),
  ]);
});
afterAll(async () => {
  await deployment.stop();
  webhook.stop();
});

it('an open alert outlasts a killed collector, and its recipient hears once of its opening and its closing', async () => {
  const settings = new AlertSettings(deployment.redis.client);
  await settings.changeLimits({ silentSeconds: 1 });
  await settings.recipients.put({ id: 'hook', name: 'hook', url: webhook.url, minLevel: 'error', secret: null });
  const startCollector = () => deployment.start('collector', ['-i', deployment.endpoint()]);
  const alerts = async () => (await deployment.api.json('/api/v1/alerts?type=silent-probe')).items;
  deployment.start('api');
  const collector = startCollector();
  const { id } = await until('the alert', async () => (await alerts())[0]);

  await collector.stop('SIGKILL');
  const killedAt = Date.now() / 1000;
  startCollector();
  await until('the alert to go on', async () => (await alerts()).some(({ last }) => last > killedAt));
  expect(await alerts()).toMatchObject([{ id, closed: null }]);

  deployment.start('probe', ['--demo', '--zmq', deployment.endpoint()]);
  await until('the closing', () => webhook.requests.length > 1);
  expect(webhook.requests.map(({ json }) => `${json.event} ${json.alert.id}`)).toEqual([
    `opened ${id}`,
    `closed ${id}`,
  ]);
});

it('the alerts of an interface that stays away are closed', async () => {
  const { client } = deployment.redis;
  const store = new AlertStore(client);
  const alert = {
    ...scriptAlert({ id: 'left', level: 'info', code: 0, message: 'left' }),
    interface: 99,
    closed: null,
  };
  await store.save([{ alert, isNew: true }]);
  const orphans = new Orphans(store, new InterfaceRegistry(client), console);
  const isOpen = async () => (await store.openAlerts()).some(({ id }) => id === 'left');
  await orphans.check();
  expect(await isOpen()).toBe(true);
  await orphans.check();
  expect(await isOpen()).toBe(false);
});
