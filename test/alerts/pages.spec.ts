import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startWebhook } from '../support/alerts.js';
import { CHROMIUM, launchBrowser, logIn, visit } from '../support/browser.js';
import { scratchDir } from '../support/cli.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startSystem } from '../support/system.js';

describe.skipIf(!CHROMIUM)('the alert pages', () => {
  let system, browser, page;
  const open = (path) => visit(page, `${system.url}/lua/${path}`);
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const follow = async (name) => {
    await Promise.all([page.waitForEvent('load'), page.getByRole('link', { name }).click()]);
    await page.locator('html[data-live]').waitFor({ state: 'attached' });
  };
  const scans = async () => (await system.json('/api/v1/alerts?type=port-scan')).items;

  beforeAll(async () => {
    const capture = writeOfficeCapture(4, { incidents: [{ kind: 'port-scan', after: 1, seconds: 2 }] });
    system = await startSystem(['-i', capture.path, '--syslog-socket', `${scratchDir()}/none`]);
    await system.interfaceWhere(({ done, type }) => done && type === 'file');
    browser = await launchBrowser();
    page = await logIn(browser, system.url);
  });
  afterAll(async () => {
    await browser?.close();
    await system?.stop();
  });

  it('lead from the count in the frame to an alert, which is acknowledged and muted', async () => {
    await follow(/^\d+ alerts$/);
    await follow(/tried \d+ ports of/);
    await press('Acknowledge');
    await expect.poll(scans).toMatchObject([{ acknowledged: { by: 'admin' } }]);
    await follow('Like this, between these two');
    await Promise.all([page.waitForEvent('load'), press('Mute')]);
    expect(await scans()).toMatchObject([{ muted: true }]);
  });

  it('delete only what the search matches', async () => {
    await open('show_alerts.lua?type=new-device');
    page.once('dialog', (dialog) => dialog.accept());
    await press('Delete all');
    await page.getByText('No alerts match').waitFor();
    expect(await scans()).toHaveLength(1);
  });

  it('add a threshold and change it', async () => {
    const rules = async () => (await system.json('/api/v1/alert-rules')).items;
    await open('admin/alert_rules.lua?host=192.168.10.123');
    await page.getByLabel('Amount').fill('5000');
    await press('Add threshold');
    await expect.poll(rules).toMatchObject([{ host: '192.168.10.123', value: 5000, interface: null }]);
    await follow('Edit');
    await page.getByLabel('Amount').fill('7');
    await Promise.all([page.waitForEvent('load'), page.getByLabel('Amount').press('Enter')]);
    expect(await rules()).toMatchObject([{ host: '192.168.10.123', value: 7 }]);
  });

  it('add a webhook and send it a test', async () => {
    const webhook = await startWebhook();
    await open('admin/alert_delivery.lua');
    await page.getByRole('textbox', { name: /^Address https/ }).fill(webhook.url);
    await press('Add recipient');
    await page.getByRole('row', { name: webhook.url }).getByRole('button', { name: 'Send test' }).click();
    await page.getByText('1 delivered').waitFor();
    expect(webhook.requests).toMatchObject([{ json: { event: 'test' } }]);
    expect(page.faults).toEqual([]);
    webhook.stop();
  });
});
