import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  accessibilityFindings,
  CHROMIUM,
  DESKTOP,
  launchBrowser,
  logIn,
  openTab,
  PHONE,
  visit,
} from '../support/browser.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { apiClient, startSystem } from '../support/system.js';
import { PAGES, pageUrl, subjectsOf, visitWithTabs } from './site.js';

// Everything runs behind an HTTP prefix, where a tab counts any request outside it as a fault.
const PREFIX = '/tools/wiretop';

const SETTINGS = [
  { title: 'on live traffic, at desktop width, in the light theme', ifname: 'demo', device: DESKTOP },
  {
    title: 'on a capture file, on a phone, in the dark theme',
    ifname: 'office.pcap',
    device: { ...PHONE, colorScheme: 'dark' },
  },
];

function addressesOn(page) {
  return page.evaluate(() => [
    ...[...document.querySelectorAll('a[href]:not([rel~=external]), link[href]')].map((link) => link.href),
    ...[...document.querySelectorAll('form[action]')].map((form) => form.action),
    ...[...document.querySelectorAll('[data-series]')].flatMap((chart) =>
      [...chart.dataset.series.matchAll(/"href":("[^"]*")/g)].map(([, href]) => location.origin + JSON.parse(href)),
    ),
  ]);
}

/** The script, and the names of its parameters. */
function kindOf(address) {
  const { pathname, searchParams } = new URL(address);
  return [pathname, ...searchParams.keys(), searchParams.get('page')].join(' ');
}

describe.skipIf(!CHROMIUM)('the built-in pages', { timeout: 300_000 }, () => {
  let system, browser, url, api;

  beforeAll(async () => {
    system = await startSystem(['--demo', '-i', writeOfficeCapture(20).path, '-F', '--http-prefix', PREFIX]);
    url = system.url + PREFIX;
    api = apiClient(url);
    await api.interfaceWhere(({ name, done }) => name === 'office.pcap' && done);
    await api.interfaceWhere(({ name, flows }) => name === 'demo' && flows > 20);
    browser = await launchBrowser();
  });

  afterAll(() => Promise.all([browser?.close(), system?.stop()]));

  it('include a login form without faults', async () => {
    const page = await openTab(browser, url, PHONE);
    await visit(page, `${url}/`);
    expect(page.url()).toContain(`${url}/lua/login.lua`);
    expect([...page.faults, ...(await accessibilityFindings(page))]).toEqual([]);
    await page.close();
  });

  describe.each(SETTINGS)('$title', ({ ifname, device }) => {
    const linksByKind = new Map();
    let page;

    beforeAll(async () => (page = await logIn(browser, url, { device })));
    afterAll(() => page.close());

    async function check() {
      // So that axe-core looks at a page that stands still.
      await page.keyboard.press('p');
      const addresses = await addressesOn(page);
      for (const address of addresses) linksByKind.set(kindOf(address), address);
      const found = {
        faults: page.faults.splice(0),
        accessibility: await accessibilityFindings(page),
        outsidePrefix: addresses.filter((address) => !address.startsWith(`${url}/`)),
        tooWide: (await page.evaluate(() => document.documentElement.scrollWidth)) > device.viewport.width,
      };
      expect(found, page.url()).toEqual({ faults: [], accessibility: [], outsidePrefix: [], tooWide: false });
    }

    it.each(PAGES)('%s and its tabs load, fit and are accessible', async (name) => {
      const subject = (await subjectsOf(api, ifname))[name];
      await visitWithTabs(page, pageUrl(url, name, { ifname }), check);
      if (subject) await visitWithTabs(page, pageUrl(url, name, { ifname, ...subject }), check);
    });

    // On live traffic, a link's flow or host may have expired by now.
    it.runIf(ifname !== 'demo')('every kind of link leads to a page', async () => {
      const links = [...linksByKind.values()].filter(
        (address) => address.startsWith(url) && !address.includes('logout'),
      );
      const broken = [];
      for (const address of links) {
        const response = await page.request.get(address);
        if (!response.ok() || !response.url().startsWith(url)) broken.push(`${response.status()} ${address}`);
      }
      expect(links.length).toBeGreaterThan(PAGES.length);
      expect(broken).toEqual([]);
    });
  });
});
