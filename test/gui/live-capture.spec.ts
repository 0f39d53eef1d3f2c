import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { CHROMIUM, launchBrowser, logIn } from '../support/browser.js';
import { addVethPair, CAN_CAPTURE, enterNetworkNamespace, replay } from '../support/netns.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startSystem } from '../support/system.js';

describe.skipIf(!CHROMIUM || !CAN_CAPTURE)('a capture replayed on a veth pair', () => {
  let system, browser, cable;

  beforeAll(async () => {
    enterNetworkNamespace();
    cable = addVethPair();
    system = await startSystem(['-i', cable.tap, '-m', '192.168.10.0/24']);
    await system.interfaceWhere(({ sources }) => sources[0]?.state === 'live');
    browser = await launchBrowser();
  });

  afterAll(() => Promise.all([browser?.close(), system?.stop()]));

  it('moves the numbers of an open dashboard, which leads to a host and on to a flow', async () => {
    const capture = writeOfficeCapture(5);
    const page = await logIn(browser, system.url);
    await page.getByText('No packet has arrived yet.').first().waitFor();
    await page.evaluate(() => (globalThis.neverReloaded = true));

    const traffic = page.locator('.tile', { hasText: 'Traffic' });
    for (const rounds of [1, 2]) {
      await replay(cable.feed, capture.path);
      await traffic.getByText(`${(rounds * capture.packets).toLocaleString('en-US')} packets`).waitFor();
    }
    await page.locator('[data-chart="timeline"] canvas').waitFor();
    expect(await page.evaluate(() => globalThis.neverReloaded)).toBe(true);

    const [host] = (await system.json(`/api/v1/interfaces/${cable.tap}/hosts?limit=1`)).items;
    await page.locator('.panel', { hasText: 'Top hosts' }).locator('.ranking a').first().click();
    await page.getByRole('heading', { name: host.name ?? host.key }).waitFor();

    const [flow] = (await system.json(`/api/v1/interfaces/${cable.tap}/flows?limit=1&filter=host ${host.ip}`)).items;
    await page.getByRole('navigation', { name: 'Views' }).getByRole('link', { name: 'Flows' }).click();
    await page.getByRole('link', { name: `#${flow.id}`, exact: true }).click();
    await page.getByText(flow.communityId).waitFor();
    expect(await page.locator('.tile', { hasText: 'Traffic' }).innerText()).toContain(
      `${flow.packets.toLocaleString('en-US')} packets`,
    );
    expect(page.faults).toEqual([]);
  });
});
