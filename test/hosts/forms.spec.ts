import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { CHROMIUM, launchBrowser, logIn, visit } from '../support/browser.js';
import { startSite, talk } from './site.js';

describe.skipIf(!CHROMIUM)('in a browser', () => {
  let site, browser, page;
  beforeAll(async () => {
    [site, browser] = await Promise.all([startSite(), launchBrowser()]);
    page = await logIn(browser, site.api.url);
  });
  afterAll(() => Promise.all([browser?.close(), site?.stop()]));

  it('an administrator makes a group, whose name stays text', async () => {
    await visit(page, `${site.api.url}/lua/admin/groups.lua`);
    await page.getByLabel('Name', { exact: true }).fill('<b>R&D/1');
    await page.getByLabel('Hosts and networks').fill('10.1.0.0/16, fd00::7');
    await page.getByRole('button', { name: 'Add group' }).click();
    await page.getByRole('link', { name: '<b>R&D/1' }).click();
    await expect.poll(() => page.getByLabel('Hosts and networks').inputValue()).toBe('10.1.0.0/16, fd00::7');
    expect(page.faults).toEqual([]);
  });

  it('an administrator restores a saved host', async () => {
    // An open page reloads when the first interface appears, which would abort the visit below.
    await page.goto('about:blank');
    const probe = await site.probe('restoring');
    site.collector(probe.input);
    await probe.send([talk('10.0.0.1', '192.0.2.1')]);
    const saved = { sent: { packets: 5, bytes: 5000 }, rcvd: { packets: 0, bytes: 0 } };
    await site.redis.client.set('10.0.0.9.0.json', JSON.stringify(saved));
    await visit(page, `${site.api.url}/lua/host_details.lua?ifname=restoring&host=10.0.0.9&mode=restore`);
    await page.getByRole('button', { name: 'Restore' }).click();
    await page.getByRole('heading', { name: 'Identity' }).waitFor({ timeout: 20_000 });
    expect((await probe.host('10.0.0.9')).sent.bytes).toBe(5000);
  });
});
